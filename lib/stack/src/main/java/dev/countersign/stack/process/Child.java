package dev.countersign.stack.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.stack.host.Polling;
import dev.countersign.stack.host.StackException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/** A program that a {@link Supervisor} started. */
public final class Child {
  private static final Duration START_PATIENCE = Duration.ofMinutes(2);
  private static final int MAX_QUOTE = 200;

  private final Launch launch;
  private final Process process;
  private final Path log;
  private final long logStart;
  private final CompletableFuture<?> tidied;

  Child(Launch launch, Process process, Path log, long logStart, CompletableFuture<?> tidied) {
    this.launch = launch;
    this.process = process;
    this.log = log;
    this.logStart = logStart;
    this.tidied = tidied;
  }

  public long pid() {
    return process.pid();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  /** Completes with the exit code. */
  public CompletableFuture<Integer> exit() {
    return tidied.handle((result, failure) -> process.exitValue());
  }

  /** Waits for the condition, and fails with the program's own complaint if that ends first. */
  public void awaitReady(BooleanSupplier ready) {
    if (!Polling.until(START_PATIENCE, () -> !isAlive() || ready.getAsBoolean())) {
      throw new StackException(
          "%s was not ready after %d s; see %s".formatted(launch, START_PATIENCE.toSeconds(), log));
    }
    if (!isAlive()) {
      throw ended();
    }
  }

  /** The report on a program that has ended when it should not have. */
  public StackException ended() {
    int code = exit().join();
    String how = code > 128 ? "was ended by signal " + (code - 128) : "exited with code " + code;
    String complaint =
        output()
            .lines()
            .filter(line -> code <= 128)
            .filter(line -> line.matches(".*(Cannot start:|Caused by:|FATAL|ERROR|[Ee]rror\\b).*"))
            .reduce((earlier, later) -> later)
            .map(line -> " (" + line.substring(0, Math.min(line.length(), MAX_QUOTE)).strip() + ")")
            .orElse("");
    return new StackException("%s %s%s; see %s".formatted(launch, how, complaint, log));
  }

  /** What this run has printed so far. */
  public String output() {
    try (InputStream in = Files.newInputStream(log)) {
      in.skipNBytes(logStart);
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      return "";
    }
  }

  public void stop() {
    launch.stopSignal().stop(process.toHandle());
    exit().join();
  }

  /** Ends the program as {@code kill -9} does. */
  public void kill() {
    StopSignal.kill(process.toHandle());
    exit().join();
  }
}
