ARG DEBIAN_IMAGE=debian:bookworm-slim

FROM ${DEBIAN_IMAGE}
RUN apt-get update \
 && apt-get install -y --no-install-recommends kamailio kamailio-tls-modules netbase \
 && rm -rf /var/lib/apt/lists/*
COPY kamailio.cfg /etc/kamailio/kamailio.cfg
# COPY keeps the mode and line ends of the checkout, which may be private or from Windows.
RUN sed -i 's/\r$//' /etc/kamailio/kamailio.cfg && chmod 644 /etc/kamailio/kamailio.cfg
USER kamailio
ENV SIP_ADDRESS=eth0 SIP_PORT=5060
ENTRYPOINT ["kamailio", "-DD", "-E", "-Y", "/tmp"]
