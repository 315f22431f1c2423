package dev.countersign.service.tls;

import dev.countersign.protocol.Text;
import io.netty.handler.ssl.NotSslRecordException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;

/** Puts the failure of an outgoing connection into one line for the operator. */
public final class ConnectionFailures {
  private static final int QUOTE_LENGTH = 300;

  private ConnectionFailures() {}

  public static String explain(Throwable failure) {
    return UntrustedServer.behind(failure)
        .map(Throwable::getMessage)
        .orElseGet(() -> ofOther(failure));
  }

  private static String ofOther(Throwable failure) {
    List<Throwable> tls =
        Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
            .filter(SSLException.class::isInstance)
            .toList();
    if (tls.isEmpty()) {
      return quote(failure);
    }
    Throwable innermost = tls.get(tls.size() - 1);
    // Netty's message would hold a dump of all that the server sent.
    return innermost instanceof NotSslRecordException
        ? "the server does not speak TLS on that port, so the URL's scheme or port is wrong"
        : "TLS failed: " + quote(innermost);
  }

  private static String quote(Throwable failure) {
    String message = failure.getMessage();
    return message == null
        ? failure.getClass().getSimpleName()
        : Text.abridged(message, QUOTE_LENGTH);
  }
}
