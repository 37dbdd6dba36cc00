package rung.phone;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;
import rung.sip.net.Received;
import rung.sip.text.Tokens;
import rung.wire.Party;
import rung.wire.SipUri;
import rung.wire.Uri;

/** Finds phones by name, from any thread, and by the address of an incoming request, on the loop. */
final class Directory {
    private static final int LONGEST_PREFIX = 32;

    private final NavigableMap<String, Phone> sorted = new ConcurrentSkipListMap<>();
    private final Map<String, Phone> byName = new ConcurrentHashMap<>();
    private final Map<String, List<Phone>> byUser = new HashMap<>();
    private final Map<String, List<Phone>> byNumber = new HashMap<>();

    @Nullable
    Phone named(String name) {
        return byName.get(name);
    }

    /** In order of name, after the given one. */
    Collection<Phone> after(String name) {
        return sorted.tailMap(name, false).values();
    }

    int size() {
        return byName.size();
    }

    boolean hasUser(String user) {
        return byUser.containsKey(user);
    }

    void add(Phone phone) {
        byName.put(phone.name(), phone);
        sorted.put(phone.name(), phone);
        byUser.computeIfAbsent(phone.account().user(), user -> new ArrayList<>(1))
                .add(phone);
        for (String number : phone.account().numbers()) {
            byNumber.computeIfAbsent(withoutPlus(number), same -> new ArrayList<>(1))
                    .add(phone);
        }
    }

    /** Stops requests from finding it. Its name stays until {@link #add} or {@link #forget}, so readers see no gap. */
    void unlist(Phone phone) {
        remove(byUser, phone.account().user(), phone);
        phone.account().numbers().forEach(number -> remove(byNumber, withoutPlus(number), phone));
    }

    private static void remove(Map<String, List<Phone>> index, String key, Phone phone) {
        index.computeIfPresent(key, (same, phones) -> {
            phones.remove(phone);
            return phones.isEmpty() ? null : phones;
        });
    }

    void forget(String name) {
        byName.remove(name);
        sorted.remove(name);
    }

    /** By the tag that one of our phones made, else by the user in the Request-URI. */
    @Nullable
    Phone addressedBy(Received message) {
        String tagged = Tokens.phoneIn(message.status() > 0 ? message.fromTag() : message.toTag());
        Phone phone = tagged == null ? null : byName.get(tagged);
        if (phone != null || message.status() > 0) {
            return phone;
        }
        SipUri uri = SipUri.parse(message.requestUri());
        String user = uri == null ? number(Uri.read(message.requestUri())) : uri.plainUser();
        List<Phone> phones = user == null ? null : byUser.get(user);
        if (phones == null
                && !byNumber.isEmpty()
                && (user != null || message.method().equals("INVITE"))) {
            phones = taking(withoutPlus(requireNonNullElse(user, "")));
        }
        if (phones == null) {
            return null;
        }
        return phones.size() == 1 ? phones.get(0) : best(phones, uri == null ? null : uri.parameter("line"), message);
    }

    /** Those who list the number itself, else those with the longest start of it. */
    private @Nullable List<Phone> taking(String number) {
        List<Phone> phones = byNumber.get(number);
        for (int length = Math.min(number.length(), LONGEST_PREFIX); phones == null && length >= 0; length--) {
            phones = byNumber.get(number.substring(0, length) + "*");
        }
        return phones;
    }

    /** Trunks differ in whether they write it. */
    private static String withoutPlus(String number) {
        return number.startsWith("+") ? number.substring(1) : number;
    }

    /** The number of a tel: URI, without its visual separators (RFC 3966 §5.1.1). */
    private static @Nullable String number(Uri uri) {
        String number = uri.scheme().equals("tel") ? uri.user() : null;
        return number == null ? null : number.replaceAll("[().-]", "");
    }

    /** Of several phones: that whose Contact was used, else that of the domain in To, else that of the sender. */
    private static Phone best(List<Phone> phones, @Nullable String line, Received request) {
        SipUri to = SipUri.parse(Party.read(request.to()).uri());
        Comparator<Phone> fit = Comparator.<Phone, Boolean>comparing(
                        phone -> line != null && line.equals(phone.agent().line()))
                .thenComparing(phone -> to != null
                        && phone.account().identity().address().host().equalsIgnoreCase(to.host()))
                .thenComparing(
                        phone -> phone.agent().routing().isHome(request.link().remote()))
                .thenComparing(phone -> phone.view().registration().state() == RegistrationState.REGISTERED)
                .thenComparing(phone -> phone.agent().line() == null);
        return Collections.max(phones, fit);
    }
}
