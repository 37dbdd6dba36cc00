package rung.sip;

import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.base.Withheld;
import rung.sip.net.Target;

/**
 * Where a request may go, in the order to try.
 *
 * @param ifAllFail the way in clear that was left out, which is worth telling only if these do not work
 */
public record Hops(List<Target> targets, @Nullable Withheld ifAllFail) {
    static Hops only(Target target) {
        return new Hops(List.of(target), null);
    }
}
