package rung.trace;

import com.zaxxer.hikari.HikariDataSource;
import java.net.InetAddress;
import java.sql.SQLException;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Opens the data file: one connection for the writer, and a pool for everyone who reads. */
@Configuration(proxyBeanMethods = false)
class TraceConfiguration {
    @Bean
    DataFile dataFile(DataSettings settings) {
        return new DataFile(settings.directory());
    }

    @Bean
    HikariDataSource dataSource(DataFile file) {
        HikariDataSource pool = new HikariDataSource();
        pool.setPoolName("readers");
        pool.setDataSource(file.dataSource());
        pool.setMinimumIdle(1);
        pool.setMaximumPoolSize(8);
        return pool;
    }

    @Bean
    Trace trace(DataFile file, TraceSettings settings, ObjectProvider<FlowCleaner> cleaners) throws SQLException {
        return new Trace(file, settings, () -> cleaners.orderedStream().toList());
    }

    @Bean
    HepSender hepSender(HepSettings settings, Trace trace, Messages messages) {
        return new HepSender(settings, trace, messages, InetAddress::getByName);
    }
}
