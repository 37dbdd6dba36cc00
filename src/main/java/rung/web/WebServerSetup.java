package rung.web;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletRequestEvent;
import jakarta.servlet.ServletRequestListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.catalina.core.StandardHost;
import org.springframework.boot.tomcat.servlet.TomcatServletWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.socket.config.annotation.EnableWebSocket;
import rung.web.problem.ProblemValve;

/** Fits Tomcat and Spring MVC to the API's conventions. */
@Configuration(proxyBeanMethods = false)
@EnableWebSocket
class WebServerSetup implements WebMvcConfigurer {
    private final Replies replies;

    WebServerSetup(Replies replies) {
        this.replies = replies;
    }

    @Bean
    static WebServerFactoryCustomizer<TomcatServletWebServerFactory> tomcat() {
        return factory -> {
            // curl -d calls its JSON a form, which Tomcat would consume on the first look at a query parameter.
            factory.addConnectorCustomizers(connector -> connector.setParseBodyMethods(""));
            factory.addContextCustomizers(context ->
                    ((StandardHost) context.getParent()).setErrorReportValveClass(ProblemValve.class.getName()));
        };
    }

    @Override
    public void addInterceptors(InterceptorRegistry registry) {
        Map<Method, QueryCheck> checks = new ConcurrentHashMap<>();
        registry.addInterceptor(new HandlerInterceptor() {
                    @Override
                    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler)
                            throws IOException {
                        if (request.getDispatcherType() == DispatcherType.REQUEST
                                && handler instanceof HandlerMethod route) {
                            QueryCheck check = checks.computeIfAbsent(route.getMethod(), QueryCheck::of);
                            check.check(request);
                            if (check.isCommand()) {
                                replies.admit();
                            }
                        }
                        return true;
                    }
                })
                .addPathPatterns("/api/**");
    }

    @Bean
    static ServletRequestListener requestEnds() {
        return new ServletRequestListener() {
            @Override
            public void requestDestroyed(ServletRequestEvent event) {
                Requester.ended(event.getServletRequest());
            }
        };
    }
}
