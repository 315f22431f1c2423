package dev.countersign.cp.objects;

import dev.countersign.cp.store.Precondition;

/** What must hold of each object that a copy or a move takes, and of each name that it writes. */
public record TransferConditions(Precondition source, Precondition destination) {
  public static final TransferConditions NONE =
      new TransferConditions(Precondition.NONE, Precondition.NONE);

  public static final TransferConditions NO_OVERWRITE =
      new TransferConditions(Precondition.NONE, Precondition.ABSENT);
}
