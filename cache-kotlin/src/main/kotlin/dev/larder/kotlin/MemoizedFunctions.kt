package dev.larder.kotlin

import dev.larder.Delivery
import dev.larder.kotlin.internal.Binding

/** A cached plain function of no arguments; see [Memoized]. Thread-safe. */
public class Memoized0<V> internal constructor(binding: Binding<Unit, V>, function: () -> V) :
    Memoized<Unit, V>(binding, { function() }) {
    /** Returns the cached result, or computes it. */
    public operator fun invoke(): V = invoke(Unit)

    /** Computes the result now, whatever is cached. */
    public fun refresh(): V = refresh(Unit)

    /** Invalidates the result. */
    public fun invalidate(): Delivery = invalidate(Unit)
}

/** A cached plain function of two arguments; see [Memoized]. Thread-safe. */
public class Memoized2<A, B, V>
internal constructor(binding: Binding<Pair<A, B>, V>, function: (A, B) -> V) :
    Memoized<Pair<A, B>, V>(binding, { function(it.first, it.second) }) {
    /** Returns the cached result, or computes it. */
    public operator fun invoke(first: A, second: B): V = invoke(Pair(first, second))

    /** Computes the result now, whatever is cached. */
    public fun refresh(first: A, second: B): V = refresh(Pair(first, second))

    /** Invalidates the result. */
    public fun invalidate(first: A, second: B): Delivery = invalidate(Pair(first, second))
}

/** A cached plain function of three arguments; see [Memoized]. Thread-safe. */
public class Memoized3<A, B, C, V>
internal constructor(binding: Binding<Triple<A, B, C>, V>, function: (A, B, C) -> V) :
    Memoized<Triple<A, B, C>, V>(binding, { function(it.first, it.second, it.third) }) {
    /** Returns the cached result, or computes it. */
    public operator fun invoke(first: A, second: B, third: C): V =
        invoke(Triple(first, second, third))

    /** Computes the result now, whatever is cached. */
    public fun refresh(first: A, second: B, third: C): V = refresh(Triple(first, second, third))

    /** Invalidates the result. */
    public fun invalidate(first: A, second: B, third: C): Delivery =
        invalidate(Triple(first, second, third))
}

/** A cached plain function of four arguments; see [Memoized]. Thread-safe. */
public class Memoized4<A, B, C, D, V>
internal constructor(binding: Binding<Quadruple<A, B, C, D>, V>, function: (A, B, C, D) -> V) :
    Memoized<Quadruple<A, B, C, D>, V>(
        binding,
        { function(it.first, it.second, it.third, it.fourth) },
    ) {
    /** Returns the cached result, or computes it. */
    public operator fun invoke(first: A, second: B, third: C, fourth: D): V =
        invoke(Quadruple(first, second, third, fourth))

    /** Computes the result now, whatever is cached. */
    public fun refresh(first: A, second: B, third: C, fourth: D): V =
        refresh(Quadruple(first, second, third, fourth))

    /** Invalidates the result. */
    public fun invalidate(first: A, second: B, third: C, fourth: D): Delivery =
        invalidate(Quadruple(first, second, third, fourth))
}
