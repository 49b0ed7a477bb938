package dev.larder.processor;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A base for annotated classes that notes which of their methods really ran. */
class Recorder {
    final List<String> runs = new CopyOnWriteArrayList<>();

    /** Notes a run, and returns a text that no other run of this object has. */
    String ran(Object... what) {
        String call = Arrays.deepToString(what);
        runs.add(call.substring(1, call.length() - 1));
        return runs.get(runs.size() - 1) + "#" + runs.size();
    }
}
