package rung.base;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HostsTest {
    @ParameterizedTest
    @CsvSource({
        "192.168.1.20, 203.0.113.5, true",
        "100.64.0.9, 203.0.113.5, true",
        "[fd00::1], 2001:db8::1, true",
        "127.0.0.1, 192.168.1.1, true",
        "0.0.0.0, 127.0.0.1, true",
        "10.0.0.2, 192.168.1.1, false",
        "203.0.113.6, 203.0.113.5, false",
        "127.0.0.2, 127.0.0.1, false"
    })
    void knowsAnAddressThatOnlyThePeersOwnNetworkReaches(String named, String source, boolean outOfReach) {
        assertThat(Hosts.outOfReach(Hosts.literal(named), Hosts.literal(source)))
                .isEqualTo(outOfReach);
    }

    @Test
    void neverTakesANameForAnAddress() {
        for (String name : new String[] {"localhost", "300.1.1.1", "1.2.3", "cafe"}) {
            assertThat(Hosts.literal(name)).as(name).isNull();
        }
    }
}
