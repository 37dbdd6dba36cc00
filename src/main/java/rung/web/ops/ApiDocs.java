package rung.web.ops;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;

/** Serves the OpenAPI document, and leads to Swagger UI, at the addresses that Spring users expect. */
@RestController
class ApiDocs {
    private static final Resource DOCUMENT = new ClassPathResource("openapi.yaml");

    @GetMapping("/v3/api-docs")
    ResponseEntity<Object> json() throws IOException {
        try (InputStream yaml = DOCUMENT.getInputStream()) {
            Object document = new Yaml(new SafeConstructor(new LoaderOptions())).load(yaml);
            return ResponseEntity.ok().contentType(MediaType.APPLICATION_JSON).body(document);
        }
    }

    @GetMapping("/v3/api-docs.yaml")
    ResponseEntity<Resource> yaml() {
        return ResponseEntity.ok().contentType(MediaType.APPLICATION_YAML).body(DOCUMENT);
    }

    @GetMapping({"/swagger-ui.html", "/swagger-ui", "/swagger-ui/"})
    ResponseEntity<Void> swaggerUi() {
        return ResponseEntity.status(HttpStatus.FOUND)
                .location(URI.create("/swagger-ui/index.html"))
                .build();
    }
}
