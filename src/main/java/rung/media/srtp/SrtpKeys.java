package rung.media.srtp;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** AES in counter mode and HMAC-SHA1, with the session keys of either SRTP or SRTCP (RFC 3711 §4). */
final class SrtpKeys {
    static final int RTP_LABEL = 0;
    static final int RTCP_LABEL = 3;

    private static final int KEY = 16;
    private static final int SALT = 14;

    private final SecretKeySpec key;
    private final byte[] salt;
    private final Cipher cipher;
    private final Mac mac;

    SrtpKeys(byte[] key, byte[] authenticationKey, byte[] salt) {
        this.key = new SecretKeySpec(key, "AES");
        this.salt = salt;
        try {
            cipher = Cipher.getInstance("AES/CTR/NoPadding");
            mac = Mac.getInstance("HmacSHA1");
            mac.init(new SecretKeySpec(authenticationKey, "HmacSHA1"));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("This JVM lacks the ciphers of SRTP.", e);
        }
    }

    static SrtpKeys of(byte[] master, int firstLabel) {
        return new SrtpKeys(
                derive(master, firstLabel, KEY),
                derive(master, firstLabel + 1, 20),
                derive(master, firstLabel + 2, SALT));
    }

    /** A session key from the master key and salt, at a key derivation rate of 0 (§4.3). */
    static byte[] derive(byte[] master, int label, int length) {
        byte[] derived = new byte[length];
        byte[] salt = Arrays.copyOfRange(master, KEY, KEY + SALT);
        salt[7] = (byte) (salt[7] ^ label);
        new SrtpKeys(Arrays.copyOf(master, KEY), master, salt).crypt(derived, 0, length, 0, 0);
        return derived;
    }

    /** Encrypts or decrypts in place (§4.1.1). */
    void crypt(byte[] bytes, int from, int to, int ssrc, long index) {
        ByteBuffer counter = ByteBuffer.wrap(Arrays.copyOf(salt, 16));
        counter.putInt(4, counter.getInt(4) ^ ssrc).putLong(8, counter.getLong(8) ^ (index << 16));
        try {
            cipher.init(Cipher.ENCRYPT_MODE, key, new IvParameterSpec(counter.array()));
            cipher.doFinal(bytes, from, to - from, bytes, from);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The authentication of the first bytes and one more word: SRTP's rollover counter, or SRTCP's index (§4.2). */
    byte[] tag(byte[] bytes, int length, int word, int tagLength) {
        mac.update(bytes, 0, length);
        return Arrays.copyOf(mac.doFinal(ByteBuffer.allocate(4).putInt(word).array()), tagLength);
    }
}
