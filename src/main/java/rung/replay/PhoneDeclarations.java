package rung.replay;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import rung.base.PracticeServer;
import rung.media.srtp.SrtpMode;
import rung.media.stream.AudioMode;
import rung.phone.Phone;
import rung.phone.PhoneView;
import rung.sip.Identity;
import rung.wire.Uri;

/** The {@code phones} that a scenario needs where Rung's own do not exist, as on the command line. */
final class PhoneDeclarations {

    private static final Map<String, Object> DEFAULTS = SavedStep.map(
            "tlsVerify",
            true,
            "answer",
            "manual",
            "audio",
            AudioMode.TONE,
            "srtp",
            SrtpMode.OFF,
            "followTransfers",
            false,
            "numbers",
            List.of(),
            "escapeHash",
            true,
            "outbound",
            false,
            "trustedHosts",
            List.of(),
            "allowDowngrade",
            false,
            "serverOnly",
            false);

    private PhoneDeclarations() {}

    /** In a comment, since a running Rung has the phones already, and takes no password from its environment. */
    static String commented(Collection<Phone> phones) {
        StringBuilder block = new StringBuilder();
        for (Phone phone : phones) {
            Map<String, Object> fields = fields(phone);
            boolean builtIn = phone.name().matches("alice|bob")
                    && fields.equals(Map.of("address", "sip:" + phone.name() + "@" + PracticeServer.DOMAIN));
            if (!builtIn) {
                block.append(YamlText.entry("  " + phone.name(), fields, "    "));
            }
        }
        return block.isEmpty()
                ? ""
                : ("phones:\n" + block)
                        .lines()
                        .map(line -> "#" + line + "\n")
                        .collect(Collectors.joining(
                                "",
                                "# For the command line, which has only the phones of its settings, uncomment these:\n",
                                ""));
    }

    /** Such a phone finds the lab by its domain, on whatever port that has. */
    static boolean ofLab(Phone phone) {
        Identity identity = phone.account().identity();
        return identity.address().hostPort().equalsIgnoreCase(PracticeServer.DOMAIN)
                && PracticeServer.PASSWORD.equals(identity.password());
    }

    private static Map<String, Object> fields(Phone declared) {
        PhoneView phone = declared.view();
        boolean ofLab = ofLab(declared);
        String variable = phone.name().toUpperCase(Locale.ROOT).replaceAll("\\W", "_") + "_PASSWORD";
        YamlText.Verbatim password = new YamlText.Verbatim("\"${" + variable.replaceFirst("^[0-9]", "SIP_$0") + "}\"");
        Map<String, Object> fields = SavedStep.map(
                "address", phone.address(),
                "displayName", phone.displayName(),
                "password", phone.hasPassword() && !ofLab ? password : null,
                "authUser", phone.authUser().equals(Uri.read(phone.address()).userName()) ? null : phone.authUser(),
                "server", ofLab ? null : phone.server(),
                "transport", phone.autoTransport() ? null : phone.transport(),
                "tlsVerify", phone.tlsVerify(),
                "answer", phone.answer(),
                "audio", phone.audio(),
                "codecs", phone.autoCodecs() ? null : phone.codecs(),
                "srtp", phone.srtp(),
                "followTransfers", phone.followTransfers(),
                "sessionExpires", phone.sessionExpires(),
                "numbers", phone.numbers(),
                "escapeHash", phone.escapeHash(),
                "outbound", phone.outbound(),
                "trustedHosts", phone.trustedHosts(),
                "allowDowngrade", phone.allowDowngrade(),
                "serverOnly", phone.serverOnly());
        DEFAULTS.forEach(fields::remove);
        return fields;
    }
}
