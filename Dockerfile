# Any image with Maven and JDK 17+ will do for the first, and any with a JRE 17+ and bash for the second.
ARG BUILD_IMAGE=maven:3-eclipse-temurin-17
ARG RUNTIME_IMAGE=eclipse-temurin:17-jre

FROM ${BUILD_IMAGE} AS build
ARG MAVEN_FLAGS=
WORKDIR /build
COPY pom.xml ./
COPY src/main src/main
COPY frontend frontend
# Not `package`, which would download the tests' dependencies.
RUN mvn -B -q ${MAVEN_FLAGS} compile jar:jar spring-boot:repackage

FROM ${RUNTIME_IMAGE}
RUN install -d -o 10001 -g 10001 -m 700 /data
COPY deploy/jvm.options deploy/entrypoint deploy/healthcheck /opt/rung/
COPY --from=build /build/target/rung.jar /opt/rung/
USER 10001:10001
WORKDIR /data
VOLUME /data
ENV SERVER_ADDRESS=0.0.0.0 RUNG_DATA_DIR=/data LANG=C.UTF-8
EXPOSE 8080 5070/udp 5070/tcp
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["bash", "/opt/rung/healthcheck"]
ENTRYPOINT ["bash", "/opt/rung/entrypoint"]
