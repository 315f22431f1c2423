package dev.countersign.acp.authn.ldap;

import com.unboundid.asn1.ASN1OctetString;
import com.unboundid.ldap.sdk.Attribute;
import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.Filter;
import com.unboundid.ldap.sdk.LDAPConnection;
import com.unboundid.ldap.sdk.LDAPConnectionPool;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.LDAPSearchException;
import com.unboundid.ldap.sdk.ResultCode;
import com.unboundid.ldap.sdk.SearchRequest;
import com.unboundid.ldap.sdk.SearchResult;
import com.unboundid.ldap.sdk.SearchScope;
import com.unboundid.ldap.sdk.controls.SimplePagedResultsControl;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Searches that give all results or fail, whatever limits the server sets on one response. */
final class Searches {
  static final int MAX_ENTRIES = 5000;

  private static final int MAX_VALUES = 10_000;
  private static final int PAGE_SIZE = 500;
  private static final String UUID = "entryUUID";

  /** Active Directory's name for a part of an attribute's values. The last part ends in a star. */
  private static final Pattern RANGE = Pattern.compile("(?i).*;range=(\\d{1,9})-(\\d{1,9}|\\*)");

  /** The entries by DN, and the URLs of the other servers that hold a part of the subtree. */
  record Results(Map<String, Entry> entries, Set<String> referrals) {
    private void add(SearchResult result) throws LDAPException {
      result.getSearchEntries().forEach(entry -> entries.put(entry.getDN(), entry));
      result.getSearchReferences().forEach(to -> referrals.addAll(List.of(to.getReferralURLs())));
      if (entries.size() > MAX_ENTRIES) {
        throw cutShort("more than " + MAX_ENTRIES + " entries match");
      }
    }
  }

  private final LDAPConnectionPool pool;

  Searches(LDAPConnectionPool pool) {
    this.pool = pool;
  }

  Results all(String base, Filter filter, Collection<String> attributes) throws LDAPException {
    String[] wanted = Stream.concat(attributes.stream(), Stream.of(UUID)).toArray(String[]::new);
    SearchRequest request = new SearchRequest(base, SearchScope.SUB, filter, wanted);
    request.setSizeLimit(MAX_ENTRIES + 1);
    Results results = new Results(new LinkedHashMap<>(), new LinkedHashSet<>());
    if (!atOnce(request, results) && !inPages(request.duplicate(), results)) {
      byExclusion(request.duplicate(), results);
    }
    for (Map.Entry<String, Entry> found : results.entries().entrySet()) {
      found.setValue(withWholeRanges(found.getValue()));
    }
    return results;
  }

  /** Any one entry of the subtree that matches. */
  Optional<Entry> any(String base, Filter filter, String... attributes) throws LDAPException {
    SearchRequest request = new SearchRequest(base, SearchScope.SUB, filter, attributes);
    request.setSizeLimit(1);
    Results results = new Results(new LinkedHashMap<>(), new LinkedHashSet<>());
    atOnce(request, results);
    return results.entries().values().stream().findFirst();
  }

  /** Empty if the entry is missing, hidden or on another server, or does not match. */
  Optional<Entry> read(String dn, Filter filter, Collection<String> attributes)
      throws LDAPException {
    try {
      Entry entry =
          pool.searchForEntry(dn, SearchScope.BASE, filter, attributes.toArray(String[]::new));
      return entry == null ? Optional.empty() : Optional.of(withWholeRanges(entry));
    } catch (LDAPException e) {
      if (isOutOfReach(e)) {
        return Optional.empty();
      }
      throw e;
    }
  }

  static Filter everything() {
    return Filter.createPresenceFilter("objectClass");
  }

  static boolean isOutOfReach(LDAPException e) {
    return switch (e.getResultCode().intValue()) {
      case ResultCode.NO_SUCH_OBJECT_INT_VALUE,
          ResultCode.REFERRAL_INT_VALUE,
          ResultCode.INSUFFICIENT_ACCESS_RIGHTS_INT_VALUE ->
          true;
      default -> false;
    };
  }

  static boolean isCutShort(LDAPException e) {
    return e.getResultCode().equals(ResultCode.SIZE_LIMIT_EXCEEDED)
        || e.getResultCode().equals(ResultCode.ADMIN_LIMIT_EXCEEDED);
  }

  /** Returns whether the answer is complete, as the next method does. */
  private boolean atOnce(SearchRequest request, Results results) throws LDAPException {
    try {
      results.add(pool.search(request));
      return true;
    } catch (LDAPSearchException e) {
      if (!isCutShort(e)) {
        throw e;
      }
      results.add(e.getSearchResult());
      return false;
    }
  }

  /** A page's cookie is valid only on the connection that gave it. */
  private boolean inPages(SearchRequest request, Results results) throws LDAPException {
    LDAPConnection connection = pool.getConnection();
    boolean complete;
    try {
      complete = readPages(connection, request, results);
    } catch (LDAPException e) {
      pool.releaseConnectionAfterException(connection, e);
      if (isCutShort(e) || e.getResultCode().equals(ResultCode.UNAVAILABLE_CRITICAL_EXTENSION)) {
        return false;
      }
      throw e;
    }
    pool.releaseConnection(connection);
    return complete;
  }

  private static boolean readPages(
      LDAPConnection connection, SearchRequest request, Results results) throws LDAPException {
    ASN1OctetString cookie = null;
    for (int pages = 0; pages < MAX_ENTRIES; pages++) {
      request.setControls(new SimplePagedResultsControl(PAGE_SIZE, cookie, true));
      SearchResult page = connection.search(request);
      results.add(page);
      SimplePagedResultsControl next = SimplePagedResultsControl.get(page);
      if (next == null || !next.moreResultsToReturn()) {
        return next != null;
      }
      cookie = next.getCookie();
    }
    return false;
  }

  /** OpenLDAP counts all pages against its size limit, so ask for what has not been seen. */
  private void byExclusion(SearchRequest request, Results results) throws LDAPException {
    Filter wanted = request.getFilter();
    for (boolean complete = false; !complete; ) {
      List<Filter> seen = new ArrayList<>();
      for (Entry entry : results.entries().values()) {
        Entries.values(entry, UUID).forEach(id -> seen.add(Filter.createEqualityFilter(UUID, id)));
      }
      int before = results.entries().size();
      if (before == 0 || seen.size() != before) {
        throw cutShort("the server's size limit was reached, and it cannot be asked for the rest");
      }
      request.setFilter(
          Filter.createANDFilter(wanted, Filter.createNOTFilter(Filter.createORFilter(seen))));
      complete = atOnce(request, results);
      // The server has said that there is more. If none comes, it cannot evaluate this filter.
      if (results.entries().size() == before) {
        throw cutShort("the server's size limit was reached, and it did not give the rest");
      }
    }
  }

  private Entry withWholeRanges(Entry entry) throws LDAPException {
    Entry whole = new Entry(entry.getDN());
    for (Attribute attribute : entry.getAttributes()) {
      whole.addAttribute(
          RANGE.matcher(attribute.getName()).matches()
              ? new Attribute(attribute.getBaseName(), allValues(entry.getDN(), attribute))
              : attribute);
    }
    return whole;
  }

  private List<String> allValues(String dn, Attribute first) throws LDAPException {
    String name = first.getBaseName();
    List<String> values = new ArrayList<>();
    for (Attribute part = first; ; part = nextRange(dn, name, values.size())) {
      Matcher range = RANGE.matcher(part.getName());
      if (!range.matches() || Integer.parseInt(range.group(1)) != values.size()) {
        throw cutShort("the ranges of " + name + " in " + dn + " leave a gap");
      }
      values.addAll(List.of(part.getValues()));
      if (values.size() > MAX_VALUES) {
        throw cutShort(dn + " has more than " + MAX_VALUES + " values of " + name);
      }
      if (range.group(2).equals("*")) {
        return values;
      }
    }
  }

  private Attribute nextRange(String dn, String name, int from) throws LDAPException {
    return Stream.ofNullable(pool.getEntry(dn, name + ";range=" + from + "-*"))
        .flatMap(entry -> entry.getAttributes().stream())
        .filter(part -> part.getBaseName().equalsIgnoreCase(name) && part.hasValue())
        .findFirst()
        .orElseThrow(() -> cutShort("the server did not give the rest of " + name + " in " + dn));
  }

  private static LDAPException cutShort(String why) {
    return new LDAPException(ResultCode.SIZE_LIMIT_EXCEEDED, why);
  }
}
