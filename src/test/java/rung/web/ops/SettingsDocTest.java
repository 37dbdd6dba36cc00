package rung.web.ops;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import rung.testing.DeclaredSettings;
import rung.testing.TestRung;

class SettingsDocTest {
    @Test
    void theManualListsEverySettingAndNoOther() throws IOException {
        Set<String> settings = DeclaredSettings.of(TestRung.shared()).keySet();
        List<String> listed = Pattern.compile("`(rung\\.[\\w.-]+)`")
                .matcher(Files.readString(Path.of("docs/settings.md")))
                .results()
                .map(match -> match.group(1))
                .toList();
        assertThat(listed).isNotEmpty().hasSameElementsAs(settings);
    }
}
