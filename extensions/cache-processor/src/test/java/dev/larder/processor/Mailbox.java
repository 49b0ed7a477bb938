package dev.larder.processor;

import dev.larder.annotation.Loading;
import dev.larder.annotation.Retry;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

interface Mailbox {
    @Loading
    @Retry(attempts = 3, retryOn = IOException.class)
    CompletableFuture<Integer> sync(String folder);
}
