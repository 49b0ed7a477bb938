package dev.larder.kotlin

import dev.larder.core.LoadContext
import dev.larder.kotlin.internal.CurrentLoad
import kotlin.coroutines.CoroutineContext

/**
 * Returns the element that makes a coroutine work for this load, so that its reads are tracked and
 * checked for cycles. A suspend loader and its children have it already. Pass it to a coroutine of
 * another scope, or to `runBlocking` in a blocking loader.
 */
public fun LoadContext.asContextElement(): CoroutineContext.Element = CurrentLoad(this)
