package rung.call.log;

import org.springframework.stereotype.Component;
import rung.call.view.CallView;
import rung.trace.store.DataFile;
import rung.trace.store.FileDamage;
import tools.jackson.core.exc.StreamReadException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.ObjectWriter;
import tools.jackson.databind.json.JsonMapper;

/** A call as the text that the store keeps. */
@Component
class CallJson {
    private final ObjectReader reader;
    private final ObjectWriter writer;
    private final FileDamage damage;

    CallJson(JsonMapper json, DataFile file) {
        reader = json.readerFor(CallView.class).without(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
        writer = json.writer();
        damage = file.damage();
    }

    String write(CallView call) {
        return writer.writeValueAsString(call);
    }

    CallView read(String text) {
        try {
            return reader.readValue(text);
        } catch (StreamReadException e) {
            throw damage.found("a stored call is not JSON");
        }
    }
}
