package dev.countersign.cp.objects;

import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/** A change of many objects that has not begun: all that it needs, and its steps in order. */
public final class Plan {
  private static final int CONCURRENCY = 4;

  private final List<Need> needs = new ArrayList<>();
  private final List<PlanPermit.Copy> copies = new ArrayList<>();
  private final List<Name> removed = new ArrayList<>();
  private final List<Function<PlanPermit, Uni<?>>> preconditions = new ArrayList<>();
  private final List<Function<Permit, Uni<?>>> steps = new ArrayList<>();

  /** This plan, and then the other. */
  public Plan then(Plan other) {
    needs.addAll(other.needs);
    copies.addAll(other.copies);
    removed.addAll(other.removed);
    preconditions.addAll(other.preconditions);
    steps.addAll(other.steps);
    return this;
  }

  /**
   * This plan, with a check that runs once it is permitted, before its other checks and its steps.
   */
  public Plan withPrecondition(Function<PlanPermit, Uni<?>> check) {
    preconditions.add(0, check);
    return this;
  }

  /** Notes that the steps copy this file or folder. */
  Plan copying(Name from, Name to, boolean withMembers) {
    copies.add(new PlanPermit.Copy(from, to, withMembers));
    return this;
  }

  /** Notes that the steps remove this file, or this folder with all its members. */
  Plan removing(Name name) {
    removed.add(name);
    return this;
  }

  Plan step(List<Need> stepNeeds, Function<Permit, Uni<?>> step) {
    needs.addAll(stepNeeds);
    steps.add(step);
    return this;
  }

  /** A step that does the same to several items, a few at a time. */
  <T> Plan each(
      Collection<T> items, Function<T, List<Need>> needsOf, BiFunction<Permit, T, Uni<?>> action) {
    return step(
        items.stream().map(needsOf).flatMap(List::stream).toList(),
        permit ->
            Multi.createFrom()
                .iterable(items)
                .onItem()
                .<Object>transformToUni(item -> action.apply(permit, item))
                .merge(CONCURRENCY)
                .onItem()
                .ignoreAsUni());
  }

  List<Need> needs() {
    return List.copyOf(needs);
  }

  Uni<PlanPermit> run(Permit permit) {
    needs.forEach(need -> permit.check(need.operation(), need.name()));
    PlanPermit planPermit = new PlanPermit(copies, removed);
    return inTurn(preconditions, planPermit)
        .chain(() -> inTurn(steps, permit))
        .replaceWith(planPermit);
  }

  private static <T> Uni<Void> inTurn(List<Function<T, Uni<?>>> actions, T argument) {
    return Multi.createFrom()
        .iterable(actions)
        .onItem()
        .<Object>transformToUniAndConcatenate(action -> action.apply(argument))
        .onItem()
        .ignoreAsUni();
  }
}
