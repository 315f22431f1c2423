package dev.countersign.stack.demo;

import dev.countersign.client.Listener;
import dev.countersign.client.Message;
import picocli.CommandLine.Help.Ansi;

/** The demo's output, in colour on a terminal unless {@code NO_COLOR} is set. */
final class Screen implements Listener {
  private static final int BOLD = 1;
  private static final int DIM = 2;
  private static final int RED = 31;
  private static final int GREEN = 32;
  private static final int CYAN = 36;

  private final boolean colour = Ansi.AUTO.enabled();

  void heading(String text) {
    System.out.println();
    System.out.println(styled(BOLD, text));
  }

  void line(String text) {
    System.out.println("  " + printable(text));
  }

  void aside(String text) {
    System.out.println("  " + styled(DIM, text));
  }

  void success(String text) {
    System.out.println("  " + styled(GREEN, text));
  }

  void refusal(String text) {
    System.out.println("  " + styled(RED, text));
  }

  @Override
  public void onMessage(Message message) {
    String route = "%d. %-15s".formatted(message.number(), message.direction());
    System.out.println("  " + styled(CYAN, route) + "  " + message.summary());
    message.details().forEach(detail -> aside("     " + detail));
  }

  private String styled(int code, String text) {
    return colour ? "\033[" + code + "m" + printable(text) + "\033[0m" : printable(text);
  }

  private static String printable(String text) {
    return text.replaceAll("\\p{Cc}", "?");
  }
}
