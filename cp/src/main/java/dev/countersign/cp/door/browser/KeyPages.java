package dev.countersign.cp.door.browser;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Decision;
import dev.countersign.cp.access.Narrowing;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.access.Token;
import dev.countersign.cp.key.AccessKeyListing;
import dev.countersign.cp.key.AccessKeyRequest;
import dev.countersign.cp.key.AccessKeys;
import dev.countersign.cp.key.NewKey;
import dev.countersign.cp.name.Name;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.http.Page;
import dev.countersign.service.http.Query;
import dev.countersign.service.web.Flash;
import dev.countersign.service.web.View;
import dev.countersign.service.web.WebExchange;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The pages for access keys: an owner's list, and the page on which a consumer gets one. */
@Singleton
class KeyPages {
  /** An operation that a new key may be given. */
  record Choice(String operation, boolean isTicked) {}

  /** A key in the owner's list, with what it opens in words. */
  record Row(AccessKeyListing.Entry key, String opens) {}

  /** The owner's form for a new key, as it was last sent. */
  record Form(String name, String path, List<Choice> choices) {}

  private final Access access;
  private final AccessKeys keys;

  KeyPages(Access access, AccessKeys keys) {
    this.access = access;
    this.keys = keys;
  }

  Uni<View> list(BrowserRequest request) {
    return asOwner(request).chain(ownership -> list(request, ownership));
  }

  /** Makes or deletes a key for the owner. */
  Uni<View> change(BrowserRequest request) {
    WebExchange exchange = request.exchange();
    return asOwner(request)
        .chain(
            ownership ->
                exchange.attempt(
                    () -> exchange.form().has("remove") ? delete(request) : makeForOwner(request),
                    failure -> list(request, ownership)));
  }

  /** Offers a consumer the operations that it has now, after a sign-in if it has none. */
  Uni<View> offer(BrowserRequest request) {
    if (request.isOwner()) {
      return Uni.createFrom().item(View.redirect(listOf(request)));
    }
    Name name = request.name();
    List<Need> needs = operationsOn(name).map(operation -> new Need(operation, name)).toList();
    return access
        .permitWhereMet(request.caller(), needs)
        .map(permit -> operationsOn(name).filter(it -> permit.covers(it, name)).toList())
        .call(held -> held.isEmpty() ? requireOpening(request) : Uni.createFrom().voidItem())
        .map(held -> held.stream().map(it -> choice(request, it, isReading(it))).toList())
        .map(choices -> request.exchange().page(Templates.key(request.item(), choices)));
  }

  /** The key stands only on the tokens that these operations use, so it ties no others to them. */
  Uni<View> makeForConsumer(BrowserRequest request) {
    return request
        .exchange()
        .attempt(
            () -> {
              Narrowing only = new Narrowing(Optional.of(request.name()), ticked(request));
              AccessKeyRequest wanted = new AccessKeyRequest(Optional.empty(), "", only);
              return tokensFor(request, only.operations())
                  .chain(tokens -> keys.createForConsumer(request.caller(), tokens, wanted))
                  .map(key -> showOnce(request, key, request.name()));
            },
            failure -> offer(request));
  }

  private Uni<List<Token>> tokensFor(BrowserRequest request, Set<Operation> operations) {
    List<Need> needs = operations.stream().map(it -> new Need(it, request.name())).toList();
    return access
        .decide(request.caller(), needs)
        .invoke(Decision::orRefuse)
        .map(decision -> ((Decision.Permitted) decision).by())
        .invoke(
            tokens -> {
              if (tokens.isEmpty()) {
                throw new InvalidInputException("this is open to you without a key");
              }
            });
  }

  private Uni<Permit> requireOpening(BrowserRequest request) {
    Operation opening = request.name().isFolder() ? Operation.LIST : Operation.READ;
    return access.require(request.caller(), opening, request.name());
  }

  private Uni<Permit> asOwner(BrowserRequest request) {
    return access.require(request.caller(), List.of(Need.ownership(request.name().account())));
  }

  private Uni<View> list(BrowserRequest request, Permit ownership) {
    Query sent = request.exchange().form();
    Form form =
        new Form(
            sent.get("name"),
            sent.get("path"),
            Stream.of(Operation.values()).map(it -> choice(request, it, true)).toList());
    return keys.list(
            ownership, request.name().account(), Page.of(request.exchange().routing().request()))
        .map(page -> Templates.keys(listOf(request), rowsOf(page), page.next(), form))
        .map(request.exchange()::page);
  }

  private Uni<View> makeForOwner(BrowserRequest request) {
    Query form = request.exchange().form();
    String account = request.name().account();
    Optional<Name> path =
        Optional.of(form.get("path").strip())
            .filter(typed -> !typed.isEmpty())
            .map(typed -> Name.within(account, typed));
    AccessKeyRequest wanted =
        new AccessKeyRequest(
            Optional.of(account), form.get("name").strip(), new Narrowing(path, ticked(request)));
    return keys.create(request.caller(), wanted)
        .map(key -> showOnce(request, key, path.orElse(Name.ofAccount(account))));
  }

  private Uni<View> delete(BrowserRequest request) {
    WebExchange exchange = request.exchange();
    return keys.delete(request.caller(), List.of(), exchange.form().get("remove"))
        .map(done -> exchange.redirect(listOf(request), Flash.ofNotice("The key has ended.")));
  }

  /** The answer to the form itself shows the secret, so that no cookie or URL ever holds it. */
  private static View showOnce(BrowserRequest request, NewKey key, Name opened) {
    WebExchange exchange = request.exchange();
    String drive = exchange.origin() + "/dav/" + PercentCoding.encodePath(opened.path());
    String back = request.isOwner() ? listOf(request) : Links.to(opened);
    return exchange.page(Templates.newKey(key, exchange.origin(), drive, back));
  }

  private static Set<Operation> ticked(BrowserRequest request) {
    Set<Operation> ticked =
        Stream.of(Operation.values())
            .filter(operation -> request.exchange().form().has(fieldOf(operation)))
            .collect(Collectors.toSet());
    if (ticked.isEmpty()) {
      throw new InvalidInputException("tick at least one thing that the key may do");
    }
    return ticked;
  }

  /** A form that was refused keeps its ticks, or sending it again could make a wider key. */
  private static Choice choice(BrowserRequest request, Operation operation, boolean atFirst) {
    Query sent = request.exchange().form();
    return new Choice(
        operation.wireName(), sent.has("make") ? sent.has(fieldOf(operation)) : atFirst);
  }

  private static String fieldOf(Operation operation) {
    return "may." + operation.wireName();
  }

  private static boolean isReading(Operation operation) {
    return operation == Operation.READ || operation == Operation.LIST;
  }

  private static Stream<Operation> operationsOn(Name name) {
    return Stream.of(Operation.values())
        .filter(operation -> operation != Operation.MANAGE || name.isContainer())
        .filter(operation -> operation != Operation.LIST || name.isFolder());
  }

  private static List<Row> rowsOf(AccessKeyListing page) {
    return page.accessKeys().stream().map(key -> new Row(key, inWords(key.only()))).toList();
  }

  private static String inWords(@Nullable JsonNode json) {
    Narrowing only = json == null ? Narrowing.NONE : Narrowing.fromJson(JsonInput.of(json));
    if (only.equals(Narrowing.NONE)) {
      return "Not narrowed";
    }
    return only.operations().stream()
            .sorted()
            .map(Operation::wireName)
            .collect(Collectors.joining(", "))
        + only.path().map(name -> " in " + name.inAccount()).orElse("");
  }

  private static String listOf(BrowserRequest request) {
    return Links.to(Name.ofAccount(request.name().account())) + "?keys";
  }
}
