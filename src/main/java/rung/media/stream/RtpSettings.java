package rung.media.stream;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;

/**
 * The settings of audio.
 *
 * @param ports the UDP ports for RTP and RTCP, both ends included
 * @param maxRecording the length at which a recording stops growing
 */
@ConfigurationProperties("rung.rtp")
public record RtpSettings(
        @DefaultValue("20000-29999") String ports,

        @DefaultValue("1h") @DurationUnit(ChronoUnit.SECONDS)
        Duration maxRecording) {

    private static final Pattern RANGE = Pattern.compile("\\s*(\\d{1,5})\\s*[-:\u2013]\\s*(\\d{1,5})\\s*");

    public RtpSettings {
        if (end(ports, 1) < 1 || end(ports, 2) > 65535 || end(ports, 2) <= even(end(ports, 1))) {
            throw new IllegalArgumentException("rung.rtp.ports must be a range such as 20000-29999 that holds an even"
                    + " port and the one after it, not '" + ports + "'.");
        }
        if (maxRecording.compareTo(Duration.ofSeconds(1)) < 0 || maxRecording.compareTo(Duration.ofHours(4)) > 0) {
            throw new IllegalArgumentException(
                    "rung.rtp.max-recording must be from 1s to 4h, not " + maxRecording.toSeconds() + "s.");
        }
    }

    int firstPort() {
        return even(end(ports, 1));
    }

    int pairs() {
        return (end(ports, 2) - firstPort() + 1) / 2;
    }

    private static int end(String ports, int which) {
        Matcher range = RANGE.matcher(ports);
        return range.matches() ? Integer.parseInt(range.group(which)) : -1;
    }

    private static int even(int port) {
        return port + port % 2;
    }
}
