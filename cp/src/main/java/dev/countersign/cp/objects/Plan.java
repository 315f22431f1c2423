package dev.countersign.cp.objects;

import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A change of many objects that has not begun: all that it needs, and its steps in order. */
public final class Plan {
  private static final int CONCURRENCY = 4;

  private final List<Need> needs = new ArrayList<>();
  private final List<Function<Permit, Uni<?>>> checks = new ArrayList<>();
  private final List<Function<Permit, Uni<?>>> steps = new ArrayList<>();

  /** This plan, and then the other. */
  public Plan then(Plan other) {
    needs.addAll(other.needs);
    checks.addAll(other.checks);
    steps.addAll(other.steps);
    return this;
  }

  /** This plan, with a check that runs once it is permitted and before anything changes. */
  public Plan withPrecondition(Supplier<Uni<?>> check) {
    checks.add(0, permit -> check.get());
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

  Uni<Void> run(Permit permit) {
    return Multi.createFrom()
        .items(Stream.concat(checks.stream(), steps.stream()))
        .onItem()
        .<Object>transformToUniAndConcatenate(step -> step.apply(permit))
        .onItem()
        .ignoreAsUni();
  }
}
