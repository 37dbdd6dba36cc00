package rung.sip.net;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateNotYetValidException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.util.function.SingletonSupplier;
import rung.base.Fault;
import rung.base.Hosts;

/** Puts TLS 1.2 or 1.3 on a socket. The bundle's CAs are trusted beside the system's, and its key is our certificate. */
public final class Tls {
    private static final String[] PROTOCOLS = {"TLSv1.3", "TLSv1.2"};

    private final @Nullable SslBundle bundle;
    // Made on first use, because reading the system's CAs is slow and most users never need them.
    private final SingletonSupplier<SSLContext> verifying = SingletonSupplier.of(() -> context(true));
    private final SingletonSupplier<SSLContext> trusting = SingletonSupplier.of(() -> context(false));

    public Tls(@Nullable SslBundle bundle) {
        this.bundle = bundle;
    }

    public boolean hasCertificate() {
        return bundle != null && bundle.getStores().getKeyStore() != null;
    }

    /** Shakes hands as the client. Blocks. */
    Socket connect(Socket raw, Target target) throws IOException {
        String name = requireNonNullElse(
                target.tlsName(), Hosts.format(target.address().getAddress()));
        SSLSocket socket = (SSLSocket) (target.verify() ? verifying : trusting)
                .obtain()
                .getSocketFactory()
                .createSocket(raw, name.replaceAll("[\\[\\]]|\\.$", ""), raw.getPort(), true);
        SSLParameters parameters = socket.getSSLParameters();
        parameters.setProtocols(PROTOCOLS);
        if (Hosts.literal(name) == null && name.matches("[A-Za-z0-9.-]*[A-Za-z0-9]")) {
            parameters.setServerNames(List.of(new SNIHostName(name)));
        }
        parameters.setEndpointIdentificationAlgorithm(target.verify() ? "HTTPS" : null);
        socket.setSSLParameters(parameters);
        socket.startHandshake();
        return socket;
    }

    /** Takes the server's side. The handshake runs with the first read. */
    Socket accept(Socket raw) throws IOException {
        SSLSocket socket = (SSLSocket) verifying.obtain().getSocketFactory().createSocket(raw, null, true);
        socket.setEnabledProtocols(PROTOCOLS);
        return socket;
    }

    /** Says which check failed. */
    static Fault fault(Target target, Exception failure) {
        return new Fault(
                Fault.Kind.TLS_FAILED, target.toString(), "TLS with " + target + " failed: " + why(target, failure));
    }

    private static String why(Target target, Exception failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof CertificateExpiredException) {
                return "its certificate has expired (" + cause.getMessage() + ").";
            }
            if (cause instanceof CertificateNotYetValidException) {
                return "its certificate is not valid yet (" + cause.getMessage() + ").";
            }
        }
        String message = String.valueOf(failure.getMessage());
        if (message.contains("No subject alternative") || message.contains("No name matching")) {
            return "its certificate is not for the host name " + target.tlsName() + ".";
        }
        if (message.contains("PKIX")) {
            return "its certificate chain does not lead to a trusted CA.";
        }
        if (message.contains("certificate_") || message.contains("bad_certificate") || message.contains("unknown_ca")) {
            return "the server wants a client certificate that it trusts (" + message + ").";
        }
        if (message.contains("protocol_version")) {
            return "the server speaks neither TLS 1.2 nor TLS 1.3.";
        }
        if (failure instanceof SocketException || failure.getCause() instanceof SocketException) {
            // A reset can overtake the alert that says why.
            return "the server dropped the connection (" + message
                    + "). It may want a client certificate. Is that a TLS port?";
        }
        return "the handshake did not complete (" + message + "). Is that a TLS port?";
    }

    private SSLContext context(boolean verify) {
        try {
            KeyManager[] keys =
                    bundle != null && hasCertificate() ? bundle.getManagers().getKeyManagers() : null;
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(
                    keys,
                    new TrustManager[] {
                        verify ? new SipDomainCheck((X509ExtendedTrustManager) trustManagers()[0]) : new TrustAnybody()
                    },
                    null);
            return context;
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException("the SSL bundle cannot be used: " + e.getMessage(), e);
        }
    }

    private TrustManager[] trustManagers() throws GeneralSecurityException, IOException {
        TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        factory.init((KeyStore) null);
        if (bundle == null || bundle.getStores().getTrustStore() == null) {
            return factory.getTrustManagers();
        }
        List<TrustManager> sources = new ArrayList<>(List.of(factory.getTrustManagers()));
        sources.addAll(List.of(bundle.getManagers().getTrustManagers()));
        KeyStore all = KeyStore.getInstance(KeyStore.getDefaultType());
        all.load(null, null);
        for (TrustManager source : sources) {
            for (X509Certificate authority : ((X509TrustManager) source).getAcceptedIssuers()) {
                all.setCertificateEntry("ca" + all.size(), authority);
            }
        }
        factory.init(all);
        return factory.getTrustManagers();
    }

    /** For a phone with {@code tlsVerify: false}. */
    private static final class TrustAnybody implements X509TrustManager {
        @Override
        public void checkClientTrusted(X509Certificate[] chain, String authType) {}

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String authType) {}

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return new X509Certificate[0];
        }
    }
}
