/**
 * Child processes, which log to one folder and never outlive their parent. It calls {@code host},
 * and knows nothing of what the children are.
 */
package dev.countersign.stack.process;
