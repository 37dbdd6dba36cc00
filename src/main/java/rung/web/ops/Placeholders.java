package rung.web.ops;

import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.env.Environment;
import rung.base.BadSetting;

/** Refuses a <code>${NAME}</code> that nothing sets, which Spring would bind as it stands. */
final class Placeholders {
    /** Any other text in braces may be a piece of a password. */
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{([A-Z][A-Z0-9_]*+)}");

    private Placeholders() {}

    /** @param settings Rung's own, to which those of TLS and the web server are added */
    static void check(Environment environment, Set<ConfigurationPropertyName> settings) {
        Set<ConfigurationPropertyName> seen = new HashSet<>();
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            // Only the value that wins counts. A variable may spell a name in a way that its source does not list.
            Stream<ConfigurationPropertyName> listed = source instanceof IterableConfigurationPropertySource names
                    ? names.stream().filter(name -> name.toString().matches("(?:spring\\.ssl|server\\.ssl)\\..*"))
                    : Stream.empty();
            Stream.concat(settings.stream(), listed).forEach(name -> {
                ConfigurationProperty property = source.getConfigurationProperty(name);
                if (property != null && seen.add(name) && property.getValue() instanceof CharSequence value) {
                    resolve(environment, name, value.toString());
                }
            });
        }
    }

    private static void resolve(Environment environment, ConfigurationPropertyName name, String value) {
        try {
            environment.resolveRequiredPlaceholders(value);
        } catch (IllegalArgumentException e) {
            Matcher variable = VARIABLE.matcher(value);
            throw new BadSetting(name + " refers to "
                    + (variable.matches() ? "the variable " + variable.group(1) + ", which" : "a ${...} that")
                    + " is not set; set it, or write \\${ for a literal ${ (in YAML, not inside double quotes).");
        }
    }
}
