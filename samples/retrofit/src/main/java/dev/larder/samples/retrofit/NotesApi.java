package dev.larder.samples.retrofit;

import dev.larder.annotation.Cached;
import dev.larder.annotation.Evict;
import dev.larder.annotation.Loading;
import java.util.concurrent.CompletableFuture;
import retrofit2.http.Body;
import retrofit2.http.GET;
import retrofit2.http.POST;
import retrofit2.http.Path;

/** An ordinary Retrofit interface. Larder's annotations give it the wrapper {@code CachedNotesApi}. */
public interface NotesApi {

    /** Fetches a note, at most once in five minutes. */
    @GET("notes/{id}")
    @Cached(name = "notes", ttl = "5 mins")
    CompletableFuture<Note> note(@Path("id") long id);

    /** Saves a note, and then drops the cached one. */
    @POST("notes")
    @Evict(name = "notes", key = "note.id")
    CompletableFuture<Note> save(@Body Note note);

    /** Counts the notes, slowly. Calls that overlap share one request. */
    @GET("count")
    @Loading(name = "count")
    CompletableFuture<Integer> count();
}
