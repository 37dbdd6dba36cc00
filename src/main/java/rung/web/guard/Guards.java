package rung.web.guard;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.http.HttpHeaders;
import org.springframework.security.authorization.AuthorizationDecision;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.config.http.SessionCreationPolicy;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.header.HeaderWriterFilter;
import org.springframework.security.web.header.writers.ReferrerPolicyHeaderWriter.ReferrerPolicy;

/** Who may use Rung, and what a browser may do with its responses. */
@Configuration(proxyBeanMethods = false)
class Guards {
    static final String CHALLENGE = "Bearer realm=\"Rung\"";
    static final String WRONG_TOKEN =
            "The token is wrong: use the value of rung.token, or the one in Rung's start log.";

    private static final String NO_TOKEN = "Rung needs its token: add the header \"Authorization: Bearer TOKEN\", with"
            + " the value of rung.token or the one in Rung's start log.";
    private static final String NOTHING = "default-src 'none'; base-uri 'none'; frame-ancestors 'none'; ";
    private static final String PAGE_POLICY = NOTHING + "script-src 'self'; style-src 'self'; img-src 'self' data:;"
            + " connect-src 'self'; media-src 'self'; form-action 'self'";
    /** An exported ladder opened in a tab carries its own styles, and may do nothing else. */
    private static final String API_POLICY =
            NOTHING + "style-src 'unsafe-inline'; media-src 'self'; form-action 'none'";

    @Bean
    SecurityFilterChain filterChain(HttpSecurity http, Token token) {
        return http.authorizeHttpRequests(requests -> requests.dispatcherTypeMatchers(DispatcherType.ASYNC)
                        .permitAll()
                        .requestMatchers(SessionController.PATH, "/actuator/health/**")
                        .permitAll()
                        .requestMatchers("/api/**", "/actuator/**")
                        .access((nobody, context) -> new AuthorizationDecision(token.admits(context.getRequest())))
                        .anyRequest()
                        .permitAll())
                .exceptionHandling(errors -> errors.authenticationEntryPoint(Guards::challenge))
                // SiteFilter does the work of CSRF tokens, which curl could not supply.
                .csrf(AbstractHttpConfigurer::disable)
                .addFilterAfter(new SiteFilter(!token.required()), HeaderWriterFilter.class)
                .addFilterAfter(new GuessFilter(), HeaderWriterFilter.class)
                .headers(headers -> headers.addHeaderWriter(Guards::contentSecurityPolicy)
                        .referrerPolicy(referrer -> referrer.policy(ReferrerPolicy.SAME_ORIGIN))
                        .httpStrictTransportSecurity(hsts -> hsts.disable()))
                .sessionManagement(sessions -> sessions.sessionCreationPolicy(SessionCreationPolicy.STATELESS))
                .requestCache(AbstractHttpConfigurer::disable)
                .servletApi(AbstractHttpConfigurer::disable)
                .logout(AbstractHttpConfigurer::disable)
                .build();
    }

    private static void challenge(HttpServletRequest request, HttpServletResponse response, AuthenticationException e)
            throws IOException {
        response.setHeader(HttpHeaders.WWW_AUTHENTICATE, CHALLENGE);
        response.sendError(
                HttpServletResponse.SC_UNAUTHORIZED,
                request.getHeader(HttpHeaders.AUTHORIZATION) == null ? NO_TOKEN : WRONG_TOKEN);
    }

    private static void contentSecurityPolicy(HttpServletRequest request, HttpServletResponse response) {
        response.setHeader(
                "Content-Security-Policy", request.getServletPath().startsWith("/api/") ? API_POLICY : PAGE_POLICY);
    }
}
