package dev.larder.kotlin

import dev.larder.Delivery
import dev.larder.kotlin.internal.Binding
import kotlinx.coroutines.flow.Flow

/** A cached suspend function of no arguments; see [SuspendLoadingCache]. Thread-safe. */
public class CachedFunction0<V>
internal constructor(binding: Binding<Unit, V>, function: suspend () -> V) :
    SuspendLoadingCache<Unit, V>(binding, { function() }) {
    /** Returns the cached result, or computes it. */
    public suspend operator fun invoke(): V = invoke(Unit)

    /** Computes the result now, whatever is cached. */
    public suspend fun refresh(): V = refresh(Unit)

    /** Invalidates the result. */
    public suspend fun invalidate(): Delivery = invalidate(Unit)

    /** Emits the current result and each later one. */
    public fun watch(): Flow<V> = watch(Unit)

    override fun knownKeys(): Set<Unit> = setOf(Unit)
}

/** A cached suspend function of two arguments; see [SuspendLoadingCache]. Thread-safe. */
public class CachedFunction2<A, B, V>
internal constructor(binding: Binding<Pair<A, B>, V>, function: suspend (A, B) -> V) :
    SuspendLoadingCache<Pair<A, B>, V>(binding, { function(it.first, it.second) }) {
    /** Returns the cached result, or computes it. */
    public suspend operator fun invoke(first: A, second: B): V = invoke(Pair(first, second))

    /** Computes the result now, whatever is cached. */
    public suspend fun refresh(first: A, second: B): V = refresh(Pair(first, second))

    /** Invalidates the result. */
    public suspend fun invalidate(first: A, second: B): Delivery = invalidate(Pair(first, second))

    /** Emits the current result and each later one. */
    public fun watch(first: A, second: B): Flow<V> = watch(Pair(first, second))
}

/** A cached suspend function of three arguments; see [SuspendLoadingCache]. Thread-safe. */
public class CachedFunction3<A, B, C, V>
internal constructor(binding: Binding<Triple<A, B, C>, V>, function: suspend (A, B, C) -> V) :
    SuspendLoadingCache<Triple<A, B, C>, V>(binding, { function(it.first, it.second, it.third) }) {
    /** Returns the cached result, or computes it. */
    public suspend operator fun invoke(first: A, second: B, third: C): V =
        invoke(Triple(first, second, third))

    /** Computes the result now, whatever is cached. */
    public suspend fun refresh(first: A, second: B, third: C): V =
        refresh(Triple(first, second, third))

    /** Invalidates the result. */
    public suspend fun invalidate(first: A, second: B, third: C): Delivery =
        invalidate(Triple(first, second, third))

    /** Emits the current result and each later one. */
    public fun watch(first: A, second: B, third: C): Flow<V> = watch(Triple(first, second, third))
}

/** A cached suspend function of four arguments; see [SuspendLoadingCache]. Thread-safe. */
public class CachedFunction4<A, B, C, D, V>
internal constructor(
    binding: Binding<Quadruple<A, B, C, D>, V>,
    function: suspend (A, B, C, D) -> V,
) :
    SuspendLoadingCache<Quadruple<A, B, C, D>, V>(
        binding,
        { function(it.first, it.second, it.third, it.fourth) },
    ) {
    /** Returns the cached result, or computes it. */
    public suspend operator fun invoke(first: A, second: B, third: C, fourth: D): V =
        invoke(Quadruple(first, second, third, fourth))

    /** Computes the result now, whatever is cached. */
    public suspend fun refresh(first: A, second: B, third: C, fourth: D): V =
        refresh(Quadruple(first, second, third, fourth))

    /** Invalidates the result. */
    public suspend fun invalidate(first: A, second: B, third: C, fourth: D): Delivery =
        invalidate(Quadruple(first, second, third, fourth))

    /** Emits the current result and each later one. */
    public fun watch(first: A, second: B, third: C, fourth: D): Flow<V> =
        watch(Quadruple(first, second, third, fourth))
}
