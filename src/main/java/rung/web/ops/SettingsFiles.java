package rung.web.ops;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.env.PropertiesPropertySourceLoader;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.Resource;
import rung.base.BadSetting;
import rung.wire.SavedText;

/** Spring's own loaders, given each file in the form that they expect. They come first, and in Spring's order. */
public final class SettingsFiles {
    private SettingsFiles() {}

    /** Spring reads these as ISO 8859-1, whereas editors save UTF-8. */
    @Order(1)
    public static final class Properties extends PropertiesPropertySourceLoader {
        @Override
        public List<PropertySource<?>> load(String name, Resource file, @Nullable Charset named) throws IOException {
            if (named != null || String.valueOf(file.getFilename()).endsWith(".xml")) {
                return super.load(name, file, named);
            }
            SavedText saved = SavedText.read(file.getContentAsByteArray());
            return saved.guessed() && !saved.marked()
                    ? super.load(name, file, ISO_8859_1)
                    : super.load(name, inUtf8(saved.text(), file), UTF_8);
        }
    }

    @Order(2)
    public static final class Yaml extends YamlPropertySourceLoader {
        @Override
        public List<PropertySource<?>> load(String name, Resource file) throws IOException {
            return load(name, file, null);
        }

        @Override
        public List<PropertySource<?>> load(String name, Resource file, @Nullable Charset named) throws IOException {
            byte[] bytes = file.getContentAsByteArray();
            SavedText saved = SavedText.read(bytes);
            String shown = "The settings file " + file.getFilename();
            if (named == null && saved.doubtful()) {
                throw new BadSetting(shown + " is not UTF-8, and does not look like Windows-1252; save it as UTF-8.");
            }
            String text = named == null || saved.marked() ? saved.text() : new String(bytes, named);
            return super.load(name, inUtf8(YamlScalars.quote(text, shown, named == null && saved.guessed()), file));
        }
    }

    private static Resource inUtf8(String text, Resource file) {
        return new ByteArrayResource(text.getBytes(UTF_8)) {
            @Override
            public String getDescription() {
                return file.getDescription();
            }
        };
    }
}
