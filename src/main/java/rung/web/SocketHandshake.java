package rung.web;

import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.server.ServerHttpRequest;
import org.springframework.http.server.ServerHttpResponse;
import org.springframework.http.server.ServletServerHttpRequest;
import org.springframework.http.server.ServletServerHttpResponse;
import org.springframework.web.socket.WebSocketHandler;
import org.springframework.web.socket.config.annotation.WebSocketConfigurer;
import org.springframework.web.socket.config.annotation.WebSocketHandlerRegistry;
import org.springframework.web.socket.server.HandshakeInterceptor;
import rung.base.Problem;

/** Lets clients in at a WebSocket's path, while a refusal can still be a problem document. */
abstract class SocketHandshake implements WebSocketConfigurer, HandshakeInterceptor {
    private final Sockets sockets;
    private final String path;

    SocketHandshake(Sockets sockets, String path) {
        this.sockets = sockets;
        this.path = path;
    }

    /** Throws a {@link Problem} to refuse. */
    abstract SocketClient admit(HttpServletRequest http) throws IOException;

    static boolean asksForWebSocket(HttpServletRequest http) {
        return "websocket".equalsIgnoreCase(http.getHeader(HttpHeaders.UPGRADE));
    }

    @Override
    public void registerWebSocketHandlers(WebSocketHandlerRegistry registry) {
        // The guards check Origin for every route, this one included.
        registry.addHandler(sockets, path).addInterceptors(this).setAllowedOriginPatterns("*");
    }

    @Override
    public boolean beforeHandshake(
            ServerHttpRequest request,
            ServerHttpResponse response,
            WebSocketHandler handler,
            Map<String, Object> attributes)
            throws IOException {
        HttpServletRequest http = ((ServletServerHttpRequest) request).getServletRequest();
        try {
            SocketClient client = admit(http);
            attributes.put(Sockets.CLIENT, client);
            http.setAttribute(Sockets.CLIENT, client);
            return true;
        } catch (Problem problem) {
            ((ServletServerHttpResponse) response)
                    .getServletResponse()
                    .sendError(problem.kind().status(), problem.detail());
            return false;
        }
    }

    @Override
    public void afterHandshake(
            ServerHttpRequest request,
            ServerHttpResponse response,
            WebSocketHandler handler,
            @Nullable Exception failure) {
        int status = ((ServletServerHttpResponse) response).getServletResponse().getStatus();
        Object client = ((ServletServerHttpRequest) request).getServletRequest().getAttribute(Sockets.CLIENT);
        if (status != 101 && client instanceof SocketClient refused) {
            refused.end();
        }
    }
}
