package rung.web;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayInputStream;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.catalina.connector.Response;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.stereotype.Component;
import org.springframework.util.ReflectionUtils;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import rung.scenario.Commands;

/** Makes a step of each command on a phone or a call, by calling the very method that serves its route. */
@Component
class RouteCommands implements Commands {
    private static final Pattern COMMAND = Pattern.compile("/api/(phones|calls)/\\{\\w+}/([\\w-]+)");

    private final Map<Route, Method> methods = new LinkedHashMap<>();
    private final ListableBeanFactory beans;

    RouteCommands(ListableBeanFactory beans) {
        this.beans = beans;
        for (String name : beans.getBeanNamesForAnnotation(RestController.class)) {
            Class<?> controller = requireNonNull(beans.getType(name));
            for (Method method : controller.getDeclaredMethods()) {
                if (method.isAnnotationPresent(PostMapping.class)) {
                    add(path(controller) + path(method), method);
                }
            }
        }
    }

    @Override
    public List<Route> routes() {
        return List.copyOf(methods.keySet());
    }

    @Override
    public Begun start(Route route, @Nullable String subject, Object body) {
        Method method = requireNonNull(methods.get(route));
        @Nullable Object[] arguments = new Object[method.getParameterCount()];
        for (int i = 0; i < arguments.length; i++) {
            Parameter parameter = method.getParameters()[i];
            if (parameter.isAnnotationPresent(PathVariable.class)) {
                arguments[i] = subject;
            } else if (!parameter.isAnnotationPresent(RequestParam.class)) {
                arguments[i] = body instanceof byte[] bytes ? new ByteArrayInputStream(bytes) : body;
            }
        }
        Replies.Unsent reply = (Replies.Unsent) requireNonNull(
                ReflectionUtils.invokeMethod(method, beans.getBean(method.getDeclaringClass()), arguments));
        return new Begun(
                reply.accepted,
                reply.thenApply(entity -> new Response(
                        entity.getStatusCode().is2xxSuccessful(),
                        requireNonNullElse(entity.getBody(), reply.accepted))));
    }

    private void add(String path, Method method) {
        Class<?> body = Arrays.stream(method.getParameters())
                .filter(parameter -> parameter.isAnnotationPresent(RequestBody.class))
                .map(Parameter::getType)
                .findFirst()
                .orElse(null);
        ReflectionUtils.makeAccessible(method);
        Matcher command = COMMAND.matcher(path);
        if (command.matches()) {
            methods.put(
                    new Route(command.group(2), command.group(1).equals("phones") ? Subject.PHONE : Subject.CALL, body),
                    method);
        } else if (path.equals("/api/loads")) {
            methods.put(new Route("load", Subject.NONE, body), method);
        }
    }

    private static String path(AnnotatedElement element) {
        RequestMapping mapping = AnnotatedElementUtils.findMergedAnnotation(element, RequestMapping.class);
        return mapping == null || mapping.path().length == 0 ? "" : mapping.path()[0];
    }
}
