package rung.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import rung.testing.TestRung;
import tools.jackson.databind.json.JsonMapper;

/** A program written against a release keeps working: no route, parameter, field, event, setting or metric goes. */
class ReleasedInterfaceTest {
    private static Surface today;

    @BeforeAll
    static void survey() {
        try (TestRung rung = TestRung.start()) {
            today = Surface.of(rung);
        }
    }

    @ParameterizedTest
    @MethodSource("rung.release.Release#all")
    void nothingIsGone(Release release) throws IOException {
        assertThat(today.lostSince(Surface.read(release.surface()))).isEmpty();
    }

    @Test
    void aFieldThatWentOrChangedItsTypeIsNoticed() {
        Surface before = new Surface();
        before.addFields("call", "", JsonMapper.shared().readTree("{\"id\": \"c1\", \"mos\": null, \"to\": [1]}"));
        before.add("setting rung.sip.port", "default=5070");
        Surface after = new Surface();
        after.addFields("call", "", JsonMapper.shared().readTree("{\"id\": 1, \"new\": 1, \"to\": [2]}"));
        after.add("setting rung.sip.port", "default=5060");

        assertThat(after.lostSince(before))
                .containsExactly("call .id:string", "call .mos:null", "setting rung.sip.port default=5070");
    }
}
