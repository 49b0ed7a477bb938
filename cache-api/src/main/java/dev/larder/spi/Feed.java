package dev.larder.spi;

import dev.larder.Subscription;
import java.util.concurrent.CompletableFuture;

/**
 * Carries invalidation messages to every node of a namespace. A message is well-formed text of at most 256 Ki
 * characters, without NUL. Order does not matter and repeats do no harm, but a loss must be reported. The rules of
 * {@link CacheStore} apply.
 */
public interface Feed {

    /** Receives messages, on any thread. It does not block. */
    interface Listener {

        /** A node, perhaps this one, has published the message. */
        void onMessage(String message);

        /**
         * Messages may have been lost. Call it once the subscription works again, so that none published afterwards is
         * missed; that includes a subscription that starts working only after {@link Feed#subscribe} has returned.
         */
        void onGap();
    }

    /** One listener's subscription. */
    interface Receiver extends Subscription {

        /**
         * The heartbeat. Completes once each message published since the subscription began and before this call has
         * been given to the listener, or a gap has been reported in its place. It must travel the way that messages do,
         * so that it fails or hangs when they cannot arrive.
         */
        CompletableFuture<Void> confirm();
    }

    /** Sends the message to all subscribers. */
    CompletableFuture<Void> publish(String message);

    /** Starts to deliver messages, and keeps trying through outages until the result is closed. */
    Receiver subscribe(Listener listener);
}
