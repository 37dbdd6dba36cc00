package rung.release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What was pinned of one release, in a folder that {@link PinRelease} wrote and that never changes. */
record Release(Path folder) {
    private static final Path ALL = Path.of("src/test/resources/releases");

    static Release named(String commit) {
        return new Release(ALL.resolve(commit));
    }

    static List<Release> all() throws IOException {
        try (Stream<Path> folders = Files.list(ALL)) {
            return folders.sorted().map(Release::new).toList();
        }
    }

    /** Its data directory. Open a copy. */
    Path data() {
        return folder.resolve("data");
    }

    /** What it answered about that data, in the form of {@link Answers}. */
    Path answers() {
        return folder.resolve("answers.jsonl");
    }

    /** What programs could rely on, in the form of {@link Surface}. */
    Path surface() {
        return folder.resolve("surface.txt");
    }

    @Override
    public String toString() {
        return folder.getFileName().toString();
    }
}
