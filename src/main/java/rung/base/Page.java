package rung.base;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One page of a list. {@code next} is the {@code after} that fetches the following page. */
public record Page<T>(List<T> items, @Nullable String next) {}
