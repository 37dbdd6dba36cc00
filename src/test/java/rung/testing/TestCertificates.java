package rung.testing;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static rung.testing.Der.oid;
import static rung.testing.Der.sequence;
import static rung.testing.Der.tagged;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.security.auth.x500.X500Principal;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.pem.PemSslStoreBundle;
import org.springframework.boot.ssl.pem.PemSslStoreDetails;

/** A certificate authority made for this run, and what it has signed, as PEM files. */
public final class TestCertificates {
    private static final byte[] ECDSA_WITH_SHA256 = sequence(oid("2a8648ce3d040302"));
    private static final String[] LOCAL_NAMES = {"localhost", "rung.test", "sip.rung.test", "127.0.0.1", "::1"};
    private static final Path DIR = Scratch.directory("certificates");
    private static final KeyPair CA_KEYS = newKeys();

    public static final Identity CA = issue("ca", CA_KEYS, true, 30);
    /** For localhost, rung.test, sip.rung.test, 127.0.0.1 and ::1. */
    public static final Identity SERVER = issue("server", newKeys(), false, 30, LOCAL_NAMES);

    public static final Identity WRONG_NAME = issue("wrong-name", newKeys(), false, 30, "elsewhere.test");
    public static final Identity EXPIRED = issue("expired", newKeys(), false, -1, LOCAL_NAMES);
    /** The right names, but signed by itself. */
    public static final Identity UNTRUSTED = issue("untrusted", newKeys(), true, 30, LOCAL_NAMES);
    /** Its subject is {@code CN=client}. */
    public static final Identity CLIENT = issue("client", newKeys(), false, 30, "client.rung.test");

    public record Identity(Path certificate, Path key) {
        /** Shows this certificate and trusts the CA. */
        public SSLContext context() {
            return SslBundle.of(new PemSslStoreBundle(
                            PemSslStoreDetails.forCertificate("file:" + certificate)
                                    .withPrivateKey("file:" + key),
                            PemSslStoreDetails.forCertificate("file:" + CA.certificate())))
                    .createSslContext();
        }

        /** The settings that make Rung show this certificate and trust the CA. */
        public String[] rungSettings() {
            return new String[] {
                trustSetting(),
                "spring.ssl.bundle.pem.sip.keystore.certificate=file:" + certificate,
                "spring.ssl.bundle.pem.sip.keystore.private-key=file:" + key
            };
        }
    }

    private TestCertificates() {}

    /** The setting that makes Rung trust the CA. */
    public static String trustSetting() {
        return "spring.ssl.bundle.pem.sip.truststore.certificate=file:" + CA.certificate();
    }

    /** A valid certificate for other host names. */
    public static Identity forNames(String... names) {
        return issue(names[0], newKeys(), false, 30, names);
    }

    // RFC 5280 §4.1
    private static Identity issue(String subject, KeyPair keys, boolean selfSigned, int daysLeft, String... names) {
        byte[] extension = names.length == 0
                ? sequence(oid("551d13"), tagged(0x04, sequence(tagged(0x01, new byte[] {-1}))))
                : sequence(oid("551d11"), tagged(0x04, alternativeNames(names)));
        byte[] unsigned = sequence(
                tagged(0xa0, tagged(0x02, new byte[] {2})),
                tagged(0x02, BigInteger.valueOf(System.nanoTime()).abs().toByteArray()),
                ECDSA_WITH_SHA256,
                new X500Principal("CN=" + (selfSigned ? subject : "ca")).getEncoded(),
                sequence(daysFromNow(-2), daysFromNow(daysLeft)),
                new X500Principal("CN=" + subject).getEncoded(),
                keys.getPublic().getEncoded(),
                tagged(0xa3, sequence(extension)));
        try {
            Signature signer = Signature.getInstance("SHA256withECDSA");
            signer.initSign((selfSigned ? keys : CA_KEYS).getPrivate());
            signer.update(unsigned);
            byte[] signed = sequence(unsigned, ECDSA_WITH_SHA256, tagged(0x03, new byte[1], signer.sign()));
            return new Identity(
                    pem("CERTIFICATE", signed),
                    pem("PRIVATE KEY", keys.getPrivate().getEncoded()));
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException(e);
        }
    }

    private static byte[] alternativeNames(String... names) {
        List<byte[]> encoded = new ArrayList<>();
        for (String name : names) {
            encoded.add(
                    switch (name) {
                        case "127.0.0.1" -> tagged(0x87, Loopback.V4.getAddress());
                        case "::1" -> tagged(0x87, Loopback.V6.getAddress());
                        default -> tagged(name.startsWith("sip:") ? 0x86 : 0x82, name.getBytes(US_ASCII));
                    });
        }
        return sequence(encoded.toArray(byte[][]::new));
    }

    private static byte[] daysFromNow(int days) {
        String time =
                ZonedDateTime.now(ZoneOffset.UTC).plusDays(days).format(DateTimeFormatter.ofPattern("yyMMddHHmmss'Z'"));
        return tagged(0x17, time.getBytes(US_ASCII));
    }

    private static Path pem(String label, byte[] der) throws IOException {
        String base64 = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
        return Files.writeString(
                Files.createTempFile(DIR, "", ".pem"),
                "-----BEGIN " + label + "-----\n" + base64 + "\n-----END " + label + "-----\n");
    }

    private static KeyPair newKeys() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
            generator.initialize(256);
            return generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
