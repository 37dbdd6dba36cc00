ARG DEBIAN_IMAGE=debian:bookworm-slim

FROM ${DEBIAN_IMAGE}
RUN apt-get update \
 && apt-get install -y --no-install-recommends kamailio kamailio-tls-modules \
 && rm -rf /var/lib/apt/lists/*
COPY kamailio.cfg /etc/kamailio/kamailio.cfg
USER kamailio
ENV SIP_ADDRESS=eth0 SIP_PORT=5060
ENTRYPOINT ["kamailio", "-DD", "-E", "-Y", "/tmp"]
