package rung.base;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One page of a list. {@code next} is the {@code after} that fetches the following page. */
public record Page<T>(List<T> items, @Nullable String next) {

    /** The first {@code most} items. {@code cursor} gives the {@code after} that goes on from one. */
    public static <T> Page<T> first(int most, Stream<T> items, Function<T, String> cursor) {
        List<T> found = items.limit(most + 1L).toList();
        return found.size() > most
                ? new Page<>(found.subList(0, most), cursor.apply(found.get(most - 1)))
                : new Page<>(found, null);
    }
}
