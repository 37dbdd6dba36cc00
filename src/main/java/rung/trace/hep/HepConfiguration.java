package rung.trace.hep;

import java.net.InetAddress;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import rung.trace.Trace;
import rung.trace.message.Messages;

/** Gives the sender the system's resolver. */
@Configuration(proxyBeanMethods = false)
class HepConfiguration {
    @Bean
    HepSender hepSender(HepSettings settings, Trace trace, Messages messages) {
        return new HepSender(settings, trace, messages, InetAddress::getByName);
    }
}
