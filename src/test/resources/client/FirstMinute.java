import java.util.List;
import org.openapitools.client.ApiClient;
import org.openapitools.client.ApiException;
import org.openapitools.client.api.CallsApi;
import org.openapitools.client.api.FlowsApi;
import org.openapitools.client.api.MessagesApi;
import org.openapitools.client.api.PhonesApi;
import org.openapitools.client.model.Call;
import org.openapitools.client.model.CallState;
import org.openapitools.client.model.CheckRequest;
import org.openapitools.client.model.Command;
import org.openapitools.client.model.InviteRequest;
import org.openapitools.client.model.Phone;
import org.openapitools.client.model.RegisterRequest;
import org.openapitools.client.model.RegistrationState;

/** The README's first minute, by the client that openapi-generator makes. Its argument is Rung's URL. */
public class FirstMinute {
    public static void main(String[] args) throws ApiException {
        ApiClient client = new ApiClient();
        client.updateBaseUri(args[0]);
        PhonesApi phones = new PhonesApi(client);
        CallsApi calls = new CallsApi(client);

        Phone alice = phones.register("alice", null, new RegisterRequest());
        expect(alice.getRegistration().getState(), RegistrationState.REGISTERED);
        expect(alice.getCodecs(), List.of(Phone.CodecsEnum.PCMU, Phone.CodecsEnum.PCMA));
        expect(phones.putPhone("carol", alice).getName(), "carol");
        phones.deletePhone("carol", null);

        Call call = phones.invite("alice", new InviteRequest().to("echo"), null);
        var heard = CallsApi.APIGetCallRequest.newBuilder().id(call.getId()).heard(true).waitFor("5s");
        expect(calls.getCall(heard.build()).getAudio().getHeard(), true);
        expect(calls.bye("latest", null, "alice", new Command()).getState(), CallState.ENDED);
        var flow = FlowsApi.APIGetFlowRequest.newBuilder().id(call.getFlow());
        expect(new FlowsApi(client).getFlow(flow.build()).getMethod(), "INVITE");
        var messages = MessagesApi.APIListMessagesRequest.newBuilder().flow(call.getFlow());
        expect(new MessagesApi(client).listMessages(messages.build()).getItems().get(0).getMethod(), "INVITE");
        expect(phones.check("alice", null, null, new CheckRequest()).getPassed(), true);
    }

    private static void expect(Object actual, Object wanted) {
        if (!wanted.equals(actual)) {
            throw new AssertionError(actual + " is not " + wanted);
        }
    }
}
