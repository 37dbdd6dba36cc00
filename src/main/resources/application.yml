# Defaults of the rung.* settings are in their @ConfigurationProperties records; docs/settings.md lists them all.
server:
  address: 127.0.0.1
  port: 8080
  tomcat:
    # So that ?q=<sip:zoe@[::1]> works as typed.
    relaxed-query-chars: ['[', ']', '<', '>', '"', '|', '{', '}', '^']
    # Read an oversized body to its end, or the client sees a reset in place of the 413.
    max-swallow-size: 64MB

spring:
  application.name: rung
  main:
    banner-mode: "off"
    log-startup-info: false
  mvc:
    # Commands and waits have deadlines of their own.
    async.request-timeout: -1
    formcontent.filter.enabled: false
  servlet.multipart.enabled: false
  autoconfigure.exclude:
    - org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration
    - org.springframework.boot.security.autoconfigure.UserDetailsServiceAutoConfiguration
    - org.springframework.boot.webmvc.autoconfigure.error.ErrorMvcAutoConfiguration

logging:
  level:
    root: warn
    rung: info
