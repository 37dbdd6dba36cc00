package rung.sip.net;

import java.net.Socket;
import java.security.cert.CertificateException;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.X509ExtendedTrustManager;
import rung.wire.SipUri;

/** The JDK's checks of a certificate, but that a {@code sip:} URI may name the domain too (RFC 5922 §7.1). */
final class SipDomainCheck extends X509ExtendedTrustManager {
    private static final Integer URI_NAME = 6; // RFC 5280 §4.2.1.6

    private final X509ExtendedTrustManager usual;

    SipDomainCheck(X509ExtendedTrustManager usual) {
        this.usual = usual;
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType, Socket socket)
            throws CertificateException {
        if (names(chain[0], ((SSLSocket) socket).getHandshakeSession().getPeerHost())) {
            // With no socket, the chain is checked and the host name is not.
            usual.checkServerTrusted(chain, authType);
        } else {
            usual.checkServerTrusted(chain, authType, socket);
        }
    }

    /** A URI with a user names a person, and not the domain. */
    private static boolean names(X509Certificate certificate, String domain) throws CertificateParsingException {
        Collection<List<?>> names = certificate.getSubjectAlternativeNames();
        return names != null
                && names.stream()
                        .filter(name -> URI_NAME.equals(name.get(0)))
                        .map(name -> SipUri.parse(String.valueOf(name.get(1))))
                        .anyMatch(uri -> uri != null
                                && !uri.secure()
                                && uri.user() == null
                                && uri.host().equalsIgnoreCase(domain));
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
            throws CertificateException {
        usual.checkServerTrusted(chain, authType, engine);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        usual.checkServerTrusted(chain, authType);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType, Socket socket)
            throws CertificateException {
        usual.checkClientTrusted(chain, authType, socket);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
            throws CertificateException {
        usual.checkClientTrusted(chain, authType, engine);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        usual.checkClientTrusted(chain, authType);
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return usual.getAcceptedIssuers();
    }
}
