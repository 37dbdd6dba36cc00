# Defaults of the rung.* settings are in their @ConfigurationProperties records; docs/settings.md lists them all.
server:
  address: 127.0.0.1
  port: 8080
  tomcat:
    # So that ?q=<sip:zoe@[::1]> works as typed.
    relaxed-query-chars: ['[', ']', '<', '>', '"', '|', '{', '}', '^']
    # Read an oversized body to its end, or the client sees a reset in place of the 413.
    max-swallow-size: 64MB
    connection-timeout: 20s
    # A connection that finds this queue full waits a second to try again.
    accept-count: 4096
    # Each takes about 100 KB.
    processor-cache: 64

spring:
  application.name: rung
  main:
    banner-mode: "off"
    log-startup-info: false
  mvc:
    # Commands and waits have deadlines of their own.
    async.request-timeout: -1
    formcontent.filter.enabled: false
    servlet.load-on-startup: 1
  # Bounds the web server's wait for requests in progress, such as a slow upload.
  lifecycle.timeout-per-shutdown-phase: 1s

management:
  endpoints:
    access.default: none
    web.exposure.include: health, prometheus
  endpoint:
    prometheus.access: read-only
    health:
      access: read-only
      show-details: always
      probes.enabled: true
      group.liveness:
        include: livenessState, threads
        show-details: always
      group.readiness:
        include: readinessState, sip, store, threads
        show-details: always

logging:
  level:
    root: warn
    rung: info
    # StartFailure reports a failed start; these would say it again at length.
    org.springframework.boot.web.server.servlet.context: error
    # A wrong route or method is the client's to read about.
    org.springframework.web.servlet: error
    # It logs a stack trace whenever a socket client leaves in the middle of a frame.
    org.apache.tomcat.websocket.WsSession: error
  pattern:
    # Control characters become '?' and an entry's later lines start with a bar, so no peer's text can pose as an entry.
    console: &line >-
      %d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %5p
      %replace(%replace(%m%n%ex){'(?!\r\n)[\p{Cc}\p{Zl}\p{Zp}&&[^\n\t]]', '?'}){'\n(?!\z)', '$0  | '}%nopex
    file: *line
