package rung.phone;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import rung.base.Problem;

/**
 * Gives each phone an instance id that is the same after a restart, and differs from that of a phone of the same name
 * in another Rung (RFC 5626 §4.1). It touches the disk, so it is not for the SIP thread.
 */
final class InstanceIds implements UnaryOperator<String> {
    private final Path file;
    private @Nullable String seed;

    InstanceIds(Path dataDir) {
        file = dataDir.resolve("instance-seed");
    }

    @Override
    public synchronized String apply(String phone) {
        try {
            if (seed == null) {
                if (!Files.exists(file) || Files.size(file) == 0) {
                    Files.writeString(file, UUID.randomUUID() + "\n");
                }
                seed = Files.readString(file).strip();
            }
        } catch (IOException e) {
            throw Problem.limit("The instance id of " + phone + " cannot be kept in " + file + " (" + e.getMessage()
                    + "); give the phone an instanceId.");
        }
        return "urn:uuid:" + UUID.nameUUIDFromBytes((seed + "/" + phone).getBytes(UTF_8));
    }
}
