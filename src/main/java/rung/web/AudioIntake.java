package rung.web;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import jakarta.websocket.CloseReason;
import jakarta.websocket.CloseReason.CloseCodes;
import jakarta.websocket.Session;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.springframework.web.socket.BinaryMessage;
import org.springframework.web.socket.TextMessage;
import org.springframework.web.socket.WebSocketMessage;
import rung.base.Budget;
import rung.media.live.LiveAudio;
import rung.media.live.VoiceQueue;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Takes what a client of the audio socket sends: sound, and commands about it. One thread at a time brings it. */
final class AudioIntake {
    private static final int LONGEST_TEXT = 1024;
    private static final int LONGEST_NAME = 64;
    private static final int WAV_START = 12;
    private static final Pattern WAV = Pattern.compile("(?s)R(IFF|F64)....WAVE");
    private static final String COMMANDS = "A text frame is JSON of at most " + LONGEST_TEXT
            + " characters, whose \"type\" is mark, clear or release. Sound goes in binary frames.";

    record Mark(String type, String name, boolean played) {}

    record Fault(String type, String code, String detail) {}

    private final LiveAudio audio;
    private final JsonMapper json;
    private final Consumer<Object> events;
    private final Consumer<CloseReason> close;
    private final VoiceQueue voice;
    private final ReadPace pace;
    private final StringBuilder text = new StringBuilder();
    private boolean inFrame;
    private boolean refused;

    AudioIntake(
            LiveAudio audio,
            int rate,
            Budget budget,
            JsonMapper json,
            Consumer<Object> events,
            Consumer<CloseReason> close) {
        this.audio = audio;
        this.json = json;
        this.events = events;
        this.close = close;
        voice = new VoiceQueue(rate, budget, (name, played) -> events.accept(new Mark("mark", name, played)));
        pace = new ReadPace(voice::full);
    }

    void take(WebSocketMessage<?> message, Session session) {
        int length = message.getPayloadLength();
        if (message instanceof BinaryMessage binary) {
            sound(binary.getPayload());
            inFrame = !message.isLast();
        } else if (message instanceof TextMessage part) {
            text.append(part.getPayload());
            text.setLength(Math.min(text.length(), LONGEST_TEXT + 1));
            if (message.isLast()) {
                command(text.length() > LONGEST_TEXT ? json.missingNode() : parse(text.toString()));
                text.setLength(0);
            }
        }
        pace.took(length, session);
    }

    void leave() {
        voice.leave();
    }

    private void sound(ByteBuffer bytes) {
        if (!bytes.hasRemaining()) {
            return;
        }
        if (!inFrame && isWav(bytes)) {
            // At another rate or depth it would play as noise, and pass for speech that was sent.
            fault("not-pcm", "This is a WAV file. Send its samples alone, at the socket's rate, or POST it to play.");
            voice.leave();
            close.accept(new CloseReason(CloseCodes.CANNOT_ACCEPT, "Binary frames are plain PCM, not a WAV file."));
        } else if (!voice.begin()) {
            voice.add(bytes);
        } else if (audio.speak(voice)) {
            refused = false;
            events.accept(Map.of("type", "talking"));
            voice.add(bytes);
        } else {
            voice.refused();
            if (!refused) {
                fault("floor-taken", "Another client speaks into this call, so your sound is dropped until it stops.");
            }
            refused = true;
        }
    }

    private static boolean isWav(ByteBuffer bytes) {
        return bytes.remaining() >= WAV_START
                && WAV.matcher(ISO_8859_1.decode(bytes.slice(bytes.position(), WAV_START)))
                        .matches();
    }

    private JsonNode parse(String command) {
        try {
            return json.readTree(command);
        } catch (JacksonException e) {
            return json.missingNode();
        }
    }

    private void command(JsonNode command) {
        switch (command.path("type").asString("")) {
            case "mark" -> mark(command.path("name").asString(""));
            case "clear" -> voice.clear();
            case "release" -> voice.release();
            default -> fault("bad-message", COMMANDS);
        }
    }

    private void mark(String name) {
        if (name.length() > LONGEST_NAME) {
            fault("bad-message", "A mark's name has at most " + LONGEST_NAME + " characters.");
        } else {
            voice.mark(name);
        }
    }

    private void fault(String code, String detail) {
        events.accept(new Fault("error", code, detail));
    }
}
