package rung.testing;

import java.lang.reflect.Parameter;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.springframework.beans.BeanUtils;
import org.springframework.boot.context.properties.ConfigurationPropertiesBean;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.core.ResolvableType;

/** The {@code rung.*} settings that a running Rung binds. */
public final class DeclaredSettings {
    private DeclaredSettings() {}

    /** Each name with its declared default, which is empty if it has none. */
    public static Map<String, String> of(TestRung rung) {
        Map<String, String> settings = new TreeMap<>();
        for (ConfigurationPropertiesBean group :
                ConfigurationPropertiesBean.getAll(rung.context()).values()) {
            String prefix = group.getAnnotation().prefix();
            if (prefix.startsWith("rung")) {
                collect(prefix, group.asBindTarget().getType(), null, settings);
            }
        }
        return settings;
    }

    private static void collect(String name, ResolvableType type, DefaultValue usual, Map<String, String> settings) {
        if (type.toClass() == Map.class) {
            collect(name + ".NAME", type.getGeneric(1), null, settings);
        } else if (type.toClass().isRecord()) {
            for (Parameter part :
                    BeanUtils.getResolvableConstructor(type.toClass()).getParameters()) {
                collect(
                        name + "." + part.getName().replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT),
                        ResolvableType.forType(part.getParameterizedType()),
                        part.getAnnotation(DefaultValue.class),
                        settings);
            }
        } else {
            settings.put(name, usual == null ? "" : String.join(",", usual.value()));
        }
    }
}
