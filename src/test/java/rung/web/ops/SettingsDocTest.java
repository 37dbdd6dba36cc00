package rung.web.ops;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.context.properties.ConfigurationPropertiesBean;
import org.springframework.core.ResolvableType;
import rung.testing.TestRung;

class SettingsDocTest {
    @Test
    void theManualListsEverySettingAndNoOther() throws IOException {
        List<String> settings = ConfigurationPropertiesBean.getAll(
                        TestRung.shared().context())
                .values()
                .stream()
                .filter(group -> group.getAnnotation().prefix().startsWith("rung"))
                .flatMap(group -> names(
                        group.getAnnotation().prefix(), group.asBindTarget().getType()))
                .toList();
        List<String> listed = Pattern.compile("`(rung\\.[\\w.-]+)`")
                .matcher(Files.readString(Path.of("docs/settings.md")))
                .results()
                .map(match -> match.group(1))
                .toList();
        assertThat(listed).isNotEmpty().hasSameElementsAs(settings);
    }

    private static Stream<String> names(String name, ResolvableType type) {
        if (type.toClass() == Map.class) {
            return names(name + ".NAME", type.getGeneric(1));
        }
        RecordComponent[] parts = type.toClass().getRecordComponents();
        return parts == null
                ? Stream.of(name)
                : Arrays.stream(parts)
                        .flatMap(part -> names(
                                name + "."
                                        + part.getName()
                                                .replaceAll("[A-Z]", "-$0")
                                                .toLowerCase(Locale.ROOT),
                                ResolvableType.forType(part.getGenericType())));
    }
}
