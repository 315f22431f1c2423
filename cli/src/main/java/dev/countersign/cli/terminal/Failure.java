package dev.countersign.cli.terminal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.client.CountersignException;
import dev.countersign.protocol.InvalidInputException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;

/** A reason to stop, as the user is told it: one line and an exit code. */
public final class Failure extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final ExitCode code;
  private final boolean concernsAll;

  public Failure(ExitCode code, String message) {
    this(code, message, false);
  }

  private Failure(ExitCode code, String message, boolean concernsAll) {
    super(message);
    this.code = code;
    this.concernsAll = concernsAll;
  }

  /** A failure that one object met, and that every other object of the command would meet too. */
  public static Failure ofAll(ExitCode code, String message) {
    return new Failure(code, message, true);
  }

  public static Failure usage(String message) {
    return new Failure(ExitCode.USAGE, message);
  }

  public static Failure of(Exception cause) {
    String message = String.valueOf(cause.getMessage());
    if (cause instanceof Failure failure) {
      return failure;
    }
    if (cause instanceof UncheckedIOException unchecked) {
      return of(requireNonNull(unchecked.getCause()));
    }
    if (cause instanceof InterruptedIOException || Thread.currentThread().isInterrupted()) {
      return new Failure(ExitCode.INTERRUPTED, "interrupted");
    }
    if (cause instanceof CountersignException remote) {
      return new Failure(
          codeOf(remote.kind()), message + remote.distrust().map(Failure::remedy).orElse(""));
    }
    if (cause instanceof RemoteFailure remote) {
      return new Failure(remote.exitCode, message);
    }
    if (cause instanceof InvalidInputException || cause instanceof InvalidPathException) {
      return usage(message);
    }
    if (cause instanceof FileSystemException local) {
      return new Failure(ExitCode.LOCAL, local.getFile() + ": " + reason(local));
    }
    if (cause instanceof IOException) {
      // The JDK has no type for a closed pipe, only the system's words.
      return new Failure(
          message.equals("Broken pipe") ? ExitCode.OUTPUT_CLOSED : ExitCode.LOCAL, message);
    }
    return new Failure(ExitCode.LOCAL, "unexpected failure: " + cause);
  }

  public ExitCode code() {
    return code;
  }

  public boolean concernsAll() {
    return concernsAll;
  }

  public String text() {
    return String.valueOf(getMessage());
  }

  /** The same failure, said of one file or object. */
  public Failure about(String name) {
    return concernsAll || text().startsWith(name + ": ")
        ? this
        : new Failure(code, name + ": " + text());
  }

  private static ExitCode codeOf(CountersignException.Kind kind) {
    return switch (kind) {
      case UNTRUSTED -> ExitCode.UNTRUSTED;
      case UNAVAILABLE -> ExitCode.UNAVAILABLE;
      case DENIED -> ExitCode.DENIED;
      case NOT_SIGNED_IN -> ExitCode.NOT_SIGNED_IN;
      case NOT_FOUND -> ExitCode.NOT_FOUND;
      case CONFLICT -> ExitCode.CONFLICT;
      case INVALID -> ExitCode.USAGE;
      case CORRUPT -> ExitCode.CORRUPT;
    };
  }

  private static String remedy(CountersignException.Distrust distrust) {
    return switch (distrust) {
      case UNKNOWN_CA -> " (name its CA with --ca or COUNTERSIGN_CA)";
      case PLAIN_HTTP -> " (--allow-http accepts that)";
    };
  }

  private static String reason(FileSystemException failure) {
    if (failure instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (failure instanceof FileAlreadyExistsException || failure instanceof NotDirectoryException) {
      return "it is not a folder";
    }
    return requireNonNullElse(failure.getReason(), "it cannot be used");
  }
}
