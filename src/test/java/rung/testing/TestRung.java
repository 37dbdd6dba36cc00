package rung.testing;

import java.nio.file.Path;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import rung.RungApplication;
import rung.lab.LabServer;
import rung.sip.SipService;

/** Rung inside the test's JVM: on loopback, on free ports, with a data directory of its own and no DNS. */
public final class TestRung extends RungClient implements AutoCloseable {
    private static TestRung shared;

    private final TestSettings settings;
    private ConfigurableApplicationContext context;

    private TestRung(TestSettings settings) {
        super("");
        this.settings = settings;
    }

    /** Each setting is {@code name=value}; a bare {@code name} goes back to Rung's own default. */
    public static TestRung start(String... settings) {
        TestRung rung = new TestRung(new TestSettings(settings));
        try {
            return rung.restart();
        } catch (RuntimeException e) {
            rung.close();
            throw e;
        }
    }

    /** One Rung for the whole JVM. Give your phones names of their own, and leave no call up. */
    public static synchronized TestRung shared() {
        if (shared == null) {
            shared = start();
            Runtime.getRuntime().addShutdownHook(new Thread(shared::discard));
        }
        return shared;
    }

    /** Starts again on the same data, with these settings changed. Ports that are 0 are chosen anew. */
    public TestRung restart(String... changed) {
        stop();
        settings.set(changed);
        SpringApplication application = new SpringApplication(RungApplication.class);
        application.setRegisterShutdownHook(false);
        context = application.run(settings.arguments().toArray(String[]::new));
        pointAt(settings.baseUrl(context.getEnvironment().getRequiredProperty("local.server.port", Integer.class)));
        return this;
    }

    /** Shuts down in good order and keeps the data, for {@link #restart}. */
    public void stop() {
        if (this == shared) {
            throw new IllegalStateException("Other tests need the shared Rung; use TestRung.start().");
        }
        if (context != null) {
            context.close();
        }
    }

    public <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    public ConfigurableApplicationContext context() {
        return context;
    }

    public int sipPort() {
        return bean(SipService.class).port();
    }

    public int tlsPort() {
        return bean(SipService.class).tlsPort();
    }

    public int labPort() {
        return bean(LabServer.class).port();
    }

    public Path dataDir() {
        return settings.dataDir();
    }

    /** Does nothing to the shared Rung. */
    @Override
    public void close() {
        if (this != shared) {
            discard();
        }
    }

    private void discard() {
        if (context != null) {
            context.close();
        }
        settings.deleteScratch();
    }
}
