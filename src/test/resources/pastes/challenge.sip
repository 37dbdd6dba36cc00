SIP/2.0 401 Unauthorized
Via: SIP/2.0/UDP 192.0.2.1:5060
 ;branch=z9hG4bK7
From: "Zoë \"Z\"" <sip:zoe@example.com>;tag=1
To: <sip:bob@example.com>;tag=2
Call-ID: a
CSeq: 7 INVITE
WWW-Authenticate: Digest realm="x", nonce="nnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnn"
X-Tab: a	b
Content-Length: 0

