package rung.web.ops;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.stereotype.Component;

/** Tells the user where to go once Rung is up. */
@Component
class StartLog implements ApplicationListener<ApplicationReadyEvent> {
    private static final Logger log = LoggerFactory.getLogger(StartLog.class);

    @Override
    public void onApplicationEvent(ApplicationReadyEvent event) {
        log.info(
                "Rung is ready at http://localhost:{}",
                event.getApplicationContext().getEnvironment().getProperty("local.server.port"));
    }
}
