package rung.media.timeline;

import java.util.List;

/**
 * A call's audio in both directions, oldest span first.
 *
 * @param condensed whether spans were merged to stay within the limit
 */
public record Timeline(List<Span> received, List<Span> sent, boolean condensed) {}
