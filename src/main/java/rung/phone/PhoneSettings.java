package rung.phone;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import rung.base.BadSetting;
import rung.base.Hosts;
import rung.base.PracticeServer;
import rung.base.Problem;

/** The phones declared under {@code rung.phones}, by name. */
@ConfigurationProperties("rung")
record PhoneSettings(@DefaultValue Map<String, PhoneSpec> phones) {
    private static final List<String> LAB_PHONES = List.of("alice", "bob");

    /** The lab's phones as the configuration leaves them, but for those that it declares. */
    List<Account> labAccounts(@Nullable PracticeServer lab, UnaryOperator<String> instances) {
        return LAB_PHONES.stream()
                .filter(name -> lab != null && !phones.containsKey(name))
                .map(name -> account(name, PhoneSpec.BLANK, lab, instances))
                .toList();
    }

    List<Account> declaredAccounts(@Nullable PracticeServer lab, UnaryOperator<String> instances) {
        return phones.entrySet().stream()
                .map(phone -> account(phone.getKey(), phone.getValue(), lab, instances))
                .toList();
    }

    private static Account account(
            String name, PhoneSpec spec, @Nullable PracticeServer lab, UnaryOperator<String> instances) {
        PhoneSpec whole = spec;
        if (lab != null && spec.address() == null && LAB_PHONES.contains(name)) {
            whole = spec.at(
                    "sip:" + name + "@" + PracticeServer.DOMAIN,
                    requireNonNullElse(spec.server(), Hosts.format(lab.address())),
                    requireNonNullElse(spec.password(), PracticeServer.PASSWORD),
                    spec.transport());
        }
        try {
            return Account.of(name, whole, "rung.phones." + name + ".", instances);
        } catch (Problem e) {
            throw new BadSetting(e.detail());
        }
    }
}
