package rung.trace.store;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import rung.base.BadSetting;

/** Where the data lives. */
@ConfigurationProperties("rung")
public record DataSettings(@DefaultValue("data") String dataDir) {
    public Path directory() {
        // No shell expands the tilde in --rung.data-dir=~/rung.
        String typed = dataDir.strip();
        String path = typed.startsWith("~/") ? System.getProperty("user.home") + typed.substring(1) : typed;
        if (path.isEmpty()) {
            throw new BadSetting("rung.data-dir must name a directory, such as data.");
        }
        try {
            return Path.of(path);
        } catch (InvalidPathException e) {
            throw new BadSetting("rung.data-dir is not a path: " + e.getReason() + ".");
        }
    }
}
