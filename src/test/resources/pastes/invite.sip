INVITE sip:bob@example.com SIP/2.0
Via: SIP/2.0/UDP 192.0.2.1:5060;branch=z9hG4bK7;rport
Max-Forwards: 70
From: "Zoe A." <sip:zoe@example.com>;tag=1
To: <sip:bob@example.com>
Call-ID: a..b@192.0.2.1
CSeq: 7 INVITE
Contact: <sip:zoe@192.0.2.1>
User-Agent: Desk Phone Inc.
X-Trunk: 12
Content-Type: application/sdp
Content-Length: 250

v=0
o=- 7 7 IN IP4 192.0.2.1
s=Zoe talks...
c=IN IP4 192.0.2.1
t=0 0
m=audio 4000 RTP/AVP 0 101
a=rtpmap:101 telephone-event/8000
a=fmtp:101 0-16
a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:MTIzNDU2Nzg5MDEyMzQ1Njc4OTAxMjM0NTY3ODkw
a=sendonly
