package rung.page;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static java.nio.charset.StandardCharsets.UTF_16;

import com.microsoft.playwright.options.FilePayload;
import org.junit.jupiter.api.Test;
import rung.testing.TestRung;

class LoadFormTest {
    private final TestRung rung = TestRung.shared();

    private static void choose(Tab tab, String csv) {
        tab.field("Rows from a CSV").setInputFiles(new FilePayload("rows.csv", "text/csv", csv.getBytes(UTF_16)));
    }

    @Test
    void listsAndAFileMakeRunsThatAreJudged() {
        try (Tab tab = Tab.live(rung, "#all")) {
            tab.press("Load");
            assertThat(tab.field("Phone")).not().isEmpty();
            tab.field("Phone").fill("alice, bob");
            tab.field("To").fill("echo, 486");
            tab.field("Calls a second").fill("100");
            tab.field("Calls in all").fill("4");
            tab.field("Length of each").fill("0");
            tab.at(".pane summary").click();
            tab.field("Most that may fail").fill("50%");
            tab.submit("Start");
            assertThat(tab.at(".pane .outcome[role]")).hasText("passed");
            assertThat(tab.pane()).containsText("2 of 4 calls failed, within maxFailed (50%).");

            tab.submit("All runs");
            tab.field("Work").selectOption("register");
            tab.field("Registrations in all").fill("");
            choose(tab, "User\r\n4.93E+10\r\n");
            tab.submit("Start");
            assertThat(tab.at(".pane [role=alert]")).containsText("Row 2 of the CSV: column A (User) has 4.93E+10");
            choose(tab, "User\tPassword\r\nform-1\twrong\r\n");
            tab.submit("Start");
            assertThat(tab.at(".pane .outcome[role]")).hasText("did not pass");
            tab.at("[aria-label='Failed registrations'] a").click();
            assertThat(tab.at(".toolbar h2")).containsText("REGISTER");
        }
    }
}
