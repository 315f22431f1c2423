package dev.countersign.it.browser;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.Request;
import com.microsoft.playwright.assertions.LocatorAssertions;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import com.microsoft.playwright.options.ColorScheme;
import com.microsoft.playwright.options.ScreenshotCaret;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.Testbed;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;

/**
 * Someone with a headless Chromium of their own, which reaches nothing but loopback. It records
 * each request.
 */
public final class Person implements AutoCloseable {
  private static Browser chromium;

  final Page page;

  /** Playwright may add one during any call, also while this list is being read. */
  final List<Request> requests = new CopyOnWriteArrayList<>();

  private final List<String> complaints = new ArrayList<>();

  public Person() {
    this(true);
  }

  private Person(boolean acceptsAnyCertificate) {
    page =
        chromium()
            .newContext(
                new Browser.NewContextOptions()
                    .setIgnoreHTTPSErrors(acceptsAnyCertificate)
                    .setViewportSize(1200, 760)
                    .setPermissions(List.of("clipboard-read", "clipboard-write")))
            .newPage();
    page.setDefaultTimeout(20_000);
    page.onRequest(requests::add);
    page.onPageError(complaints::add);
    page.onConsoleMessage(
        message -> {
          if (message.text().contains("Content Security Policy")) {
            complaints.add(message.text());
          }
        });
  }

  public static Person whoseBrowserChecksCertificates() {
    return new Person(false);
  }

  /** Reads the browser's warning about an unknown CA, and chooses to go on. */
  public Person openDespiteWarning(String url, String warning) {
    assertThatThrownBy(() -> open(url)).hasMessageContaining("ERR_CERT_AUTHORITY_INVALID");
    sees(warning).click("Advanced");
    page.getByText("Proceed to").click();
    return this;
  }

  public Person open(String url) {
    page.navigate(url);
    return this;
  }

  public Person click(String name) {
    page.getByRole(AriaRole.BUTTON, new Page.GetByRoleOptions().setName(name).setExact(true))
        .or(page.getByRole(AriaRole.LINK, new Page.GetByRoleOptions().setName(name).setExact(true)))
        .first()
        .click();
    return this;
  }

  Person fill(String field, String text) {
    field(field).fill(text);
    return this;
  }

  Locator field(String name) {
    return page.locator("[name='" + name + "']:not([type=hidden])").last();
  }

  public Person sees(String text) {
    PlaywrightAssertions.assertThat(page.locator("body"))
        .containsText(text, new LocatorAssertions.ContainsTextOptions().setTimeout(20_000));
    return this;
  }

  String text() {
    return page.locator("body").innerText();
  }

  String clipboard() {
    return (String) page.evaluate("navigator.clipboard.readText()");
  }

  Person signIn(AcpUser user) {
    return signIn(user.name(), user.password());
  }

  public Person signIn(String name, String password) {
    return fill("user", name).fill("password", password).click("Sign in");
  }

  Person signInAsOwner(Account account) {
    return open(account.cp().url())
        .fill("user", account.owner().login())
        .fill("key", account.owner().key())
        .click("Sign in")
        .sees("Usage");
  }

  /** The URLs, headers and bodies of all that was sent to the origin. */
  String sentTo(String origin) {
    return requests.stream()
        .filter(request -> request.url().startsWith(origin + "/"))
        .map(request -> request.url() + " " + request.allHeaders() + " " + request.postData())
        .collect(Collectors.joining("\n"));
  }

  /**
   * Checks that the page fits a phone and names its fields, and saves pictures of it in {@code
   * it/target/screens}.
   */
  Person looksRight(String name) {
    page.waitForLoadState();
    assertThat(
            page.evaluate(
                "[...document.querySelectorAll('input:not([type=hidden]), textarea, select')].filter(e => !e.labels.length && !e.ariaLabel).length"))
        .as("fields with no label")
        .isEqualTo(0);
    picture(name);
    page.setViewportSize(380, 740);
    page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(ColorScheme.DARK));
    picture(name + "-phone");
    assertThat(page.evaluate("document.documentElement.scrollWidth"))
        .as("the width of %s on a phone", name)
        .isEqualTo(380);
    page.setViewportSize(1200, 760);
    page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(ColorScheme.LIGHT));
    return this;
  }

  @Override
  public void close() {
    page.context().close();
    assertThat(complaints).as("script errors and CSP reports").isEmpty();
  }

  private void picture(String name) {
    page.screenshot(
        new Page.ScreenshotOptions()
            .setFullPage(true)
            .setCaret(ScreenshotCaret.INITIAL)
            .setPath(Testbed.home().resolve("it/target/screens/" + name + ".png")));
  }

  private static synchronized Browser chromium() {
    if (chromium == null) {
      Path program = Path.of(Needs.program("chromium"));
      Playwright playwright =
          Playwright.create(
              new Playwright.CreateOptions()
                  .setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
      Runtime.getRuntime().addShutdownHook(new Thread(playwright::close));
      chromium =
          playwright
              .chromium()
              .launch(
                  new BrowserType.LaunchOptions()
                      .setExecutablePath(program)
                      .setArgs(
                          List.of(
                              "--no-proxy-server",
                              "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1")));
    }
    return chromium;
  }
}
