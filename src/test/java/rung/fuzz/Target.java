package rung.fuzz;

import java.util.List;

/** A reader, with what must hold for any input. */
public interface Target {
    /** Sound inputs for the fuzzer to start from. */
    List<byte[]> seeds();

    /** Throws if the reader fails in any way but its own refusal, or if its result cannot be right. */
    void check(byte[] input) throws Exception;
}
