package rung.web.json;

import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.http.HttpInputMessage;
import org.springframework.http.HttpOutputMessage;
import org.springframework.http.MediaType;
import org.springframework.http.converter.AbstractHttpMessageConverter;
import org.springframework.http.converter.HttpMessageConverter;
import org.springframework.util.ReflectionUtils;
import org.springframework.web.bind.annotation.ControllerAdvice;
import org.springframework.web.servlet.mvc.method.annotation.RequestBodyAdvice;
import rung.base.Limits;
import rung.base.Problem;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.json.JsonMapper;

/**
 * Reads every {@code @RequestBody} record as JSON, whatever the Content-Type. No body counts as {@code {}}, and a
 * component that is neither {@code @Nullable} nor primitive is required.
 */
@ControllerAdvice
class JsonBodies extends AbstractHttpMessageConverter<Object> implements RequestBodyAdvice {
    private final JsonMapper syntax;
    private final ObjectReader binder;
    private final int maxDepth;

    JsonBodies(JsonMapper mapper, Limits limits) {
        super(MediaType.ALL);
        maxDepth = limits.jsonDepth();
        syntax = JsonMapper.builder(JsonFactory.builder()
                        .streamReadConstraints(StreamReadConstraints.builder()
                                .maxNestingDepth(maxDepth)
                                .build())
                        .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                        .build())
                .build();
        binder = mapper.reader()
                .with(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                .with(DeserializationFeature.ACCEPT_SINGLE_VALUE_AS_ARRAY)
                .without(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
                .without(DeserializationFeature.ACCEPT_FLOAT_AS_INT);
    }

    @Override
    protected boolean supports(Class<?> type) {
        return type.isRecord();
    }

    @Override
    public boolean supports(MethodParameter parameter, Type type, Class<? extends HttpMessageConverter<?>> converter) {
        return parameter.getParameterType().isRecord();
    }

    @Override
    protected Object readInternal(Class<?> type, HttpInputMessage input) throws IOException {
        return bind(type, parse(input.getBody().readAllBytes()));
    }

    @Override
    public Object handleEmptyBody(
            @Nullable Object body,
            HttpInputMessage input,
            MethodParameter parameter,
            Type type,
            Class<? extends HttpMessageConverter<?>> converter) {
        return bind(parameter.getParameterType(), syntax.createObjectNode());
    }

    private JsonNode parse(byte[] bytes) {
        JsonNode tree;
        try {
            tree = syntax.readTree(bytes);
        } catch (JacksonException e) {
            String text = new String(bytes, StandardCharsets.UTF_8);
            if (text.replace('\uFEFF', ' ').isBlank()) {
                return syntax.createObjectNode();
            }
            throw JsonErrors.syntax(e, text, maxDepth);
        }
        if (tree.isMissingNode() || tree.isNull()) {
            return syntax.createObjectNode();
        }
        if (!tree.isObject()) {
            throw Problem.badInput("The body must be a JSON object, such as {\"to\": \"echo\"}.");
        }
        return tree;
    }

    private Object bind(Class<?> type, JsonNode tree) {
        Object body;
        try {
            body = binder.forType(type).readValue(tree);
        } catch (JacksonException e) {
            throw JsonErrors.binding(e);
        }
        for (RecordComponent field : type.getRecordComponents()) {
            if (!field.getAnnotatedType().isAnnotationPresent(Nullable.class)) {
                ReflectionUtils.makeAccessible(field.getAccessor());
                if (ReflectionUtils.invokeMethod(field.getAccessor(), body) == null) {
                    throw Problem.badInput("The body needs the field \"" + field.getName() + "\".");
                }
            }
        }
        return body;
    }

    @Override
    public HttpInputMessage beforeBodyRead(
            HttpInputMessage input,
            MethodParameter parameter,
            Type type,
            Class<? extends HttpMessageConverter<?>> converter) {
        return input;
    }

    @Override
    public Object afterBodyRead(
            Object body,
            HttpInputMessage input,
            MethodParameter parameter,
            Type type,
            Class<? extends HttpMessageConverter<?>> converter) {
        return body;
    }

    @Override
    protected boolean canWrite(@Nullable MediaType mediaType) {
        return false;
    }

    @Override
    protected void writeInternal(Object value, HttpOutputMessage output) {
        throw new UnsupportedOperationException("Responses are written by Jackson's own converter.");
    }
}
