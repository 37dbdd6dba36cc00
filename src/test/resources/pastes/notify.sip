NOTIFY sip:bob@example.com SIP/2.0
v: SIP/2.0/UDP 192.0.2.1:5060;branch=z9hG4bK7
f: <sip:zoe@example.com>;tag=1
t: <sip:bob@example.com>;tag=2
i: a
CSeq: 7 NOTIFY
c: application/simple-message-summary
l: 43

Messages-Waiting: yes
Voice-Message: 1/0
