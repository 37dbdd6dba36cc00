# Any image with Maven and JDK 17+ will do for the first, and any with a JRE 17+ and bash for the second.
# The tags name a release of the distribution, since a bare tag moves to the next one and its other tools.
ARG BUILD_IMAGE=maven:3-eclipse-temurin-17-noble
ARG RUNTIME_IMAGE=eclipse-temurin:17-jre-noble

FROM ${BUILD_IMAGE} AS build
ARG MAVEN_FLAGS=
WORKDIR /build
COPY pom.xml ./
COPY src/main src/main
COPY frontend frontend
# Not `package`, which would download the tests' dependencies.
RUN mvn -B -q ${MAVEN_FLAGS} compile jar:jar spring-boot:repackage && chmod 644 target/rung.jar

FROM ${RUNTIME_IMAGE}
COPY deploy/jvm.options deploy/entrypoint deploy/healthcheck /opt/rung/
COPY --from=build /build/target/rung.jar /opt/rung/
# COPY keeps the modes and line ends of the checkout, which may be private or from Windows.
RUN cd /opt/rung \
 && sed -i 's/\r$//' jvm.options entrypoint healthcheck \
 && chmod 755 . && chmod 644 jvm.options entrypoint healthcheck \
 && mkdir -p /data && chown 10001:10001 /data && chmod 700 /data
USER 10001:10001
WORKDIR /data
VOLUME /data
# With glibc's default of eight arenas for each of the host's cores, freed native memory piles up.
ENV SERVER_ADDRESS=0.0.0.0 RUNG_DATA_DIR=/data LANG=C.UTF-8 MALLOC_ARENA_MAX=2
EXPOSE 8080 5070/udp 5070/tcp
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["bash", "/opt/rung/healthcheck"]
ENTRYPOINT ["bash", "/opt/rung/entrypoint"]
