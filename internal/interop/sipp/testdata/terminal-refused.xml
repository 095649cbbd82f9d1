<!-- A list together with criteria (TS 24.379 17.4.2.2). -->
<send><![CDATA[
  INVITE sip:mcptt@mc.example SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: <sip:mcptt@mc.example>
  Call-ID: both///[call_id]
  CSeq: 1 INVITE
  Contact: <sip:[user]@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
  Accept-Contact: *;+g.3gpp.mcptt;require;explicit
  Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
  P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
  Supported: timer
  Session-Expires: 1800
  Content-Type: multipart/mixed;boundary=b1
  Content-Length: [len]

  --b1
  Content-Type: application/sdp

  v=0
  o=sipp 1 1 IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [speech] RTP/AVP 111
  i=speech
  a=rtpmap:111 opus/48000/2
  m=application [floor] udp MCPTT
  a=fmtp:MCPTT mc_queueing

  --b1
  Content-Type: application/vnd.3gpp.mcptt-info+xml

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <session-type>adhoc</session-type>
  <anyExt><call-participants-criterias>medics</call-participants-criterias></anyExt>
  </mcptt-Params></mcpttinfo>
  --b1
  Content-Type: application/resource-lists+xml
  Content-Disposition: recipient-list

  <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>
  <entry uri="sip:engine1@mc.example"/>
  </list></resource-lists>
  --b1--
]]></send>
<recv response="100" optional="true"/>
<recv response="403"><action>
  <ereg search_in="msg" check_it="true" assign_to="_,cseq" regexp="CSeq: ([0-9]+) INVITE"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Warning: 399 [^ ]+ &quot;187 can't determine the adhoc group participants"/>
</action></recv>
<send><![CDATA[
  ACK sip:mcptt@mc.example SIP/2.0
  [last_Via:]
  Max-Forwards: 70
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  CSeq: [$cseq] ACK
  Content-Length: 0
]]></send>

<!-- One more than the five that the service allows. -->
<send><![CDATA[
  INVITE sip:mcptt@mc.example SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: <sip:mcptt@mc.example>
  Call-ID: many///[call_id]
  CSeq: 1 INVITE
  Contact: <sip:[user]@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
  Accept-Contact: *;+g.3gpp.mcptt;require;explicit
  Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
  P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
  Supported: timer
  Session-Expires: 1800
  Content-Type: multipart/mixed;boundary=b1
  Content-Length: [len]

  --b1
  Content-Type: application/sdp

  v=0
  o=sipp 1 1 IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [speech] RTP/AVP 111
  i=speech
  a=rtpmap:111 opus/48000/2
  m=application [floor] udp MCPTT
  a=fmtp:MCPTT mc_queueing

  --b1
  Content-Type: application/vnd.3gpp.mcptt-info+xml

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <session-type>adhoc</session-type>
  </mcptt-Params></mcpttinfo>
  --b1
  Content-Type: application/resource-lists+xml
  Content-Disposition: recipient-list

  <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>
  <entry uri="sip:a@mc.example"/><entry uri="sip:b@mc.example"/><entry uri="sip:c@mc.example"/><entry uri="sip:d@mc.example"/><entry uri="sip:e@mc.example"/><entry uri="sip:f@mc.example"/>
  </list></resource-lists>
  --b1--
]]></send>
<recv response="100" optional="true"/>
<recv response="403"><action>
  <ereg search_in="msg" check_it="true" assign_to="_,cseq" regexp="CSeq: ([0-9]+) INVITE"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Warning: 399 [^ ]+ &quot;189 maximum number of allowed adhoc group participants exceeded"/>
</action></recv>
<send><![CDATA[
  ACK sip:mcptt@mc.example SIP/2.0
  [last_Via:]
  Max-Forwards: 70
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  CSeq: [$cseq] ACK
  Content-Length: 0
]]></send>

<!-- Emergency together with imminent peril (6.3.3.1.25). -->
<send><![CDATA[
  INVITE sip:mcptt@mc.example SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: <sip:mcptt@mc.example>
  Call-ID: mixed///[call_id]
  CSeq: 1 INVITE
  Contact: <sip:[user]@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
  Accept-Contact: *;+g.3gpp.mcptt;require;explicit
  Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
  P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
  Supported: timer
  Session-Expires: 1800
  Content-Type: multipart/mixed;boundary=b1
  Content-Length: [len]

  --b1
  Content-Type: application/sdp

  v=0
  o=sipp 1 1 IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [speech] RTP/AVP 111
  i=speech
  a=rtpmap:111 opus/48000/2
  m=application [floor] udp MCPTT
  a=fmtp:MCPTT mc_queueing

  --b1
  Content-Type: application/vnd.3gpp.mcptt-info+xml

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <session-type>adhoc</session-type>
  <imminentperil-ind type="Normal"><mcpttBoolean>true</mcpttBoolean></imminentperil-ind>
  <anyExt><adhoc-emergency-ind>true</adhoc-emergency-ind></anyExt>
  </mcptt-Params></mcpttinfo>
  --b1
  Content-Type: application/resource-lists+xml
  Content-Disposition: recipient-list

  <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>
  <entry uri="sip:engine1@mc.example"/>
  </list></resource-lists>
  --b1--
]]></send>
<recv response="100" optional="true"/>
<recv response="403"><action>
  <ereg search_in="msg" check_it="true" assign_to="_,cseq" regexp="CSeq: ([0-9]+) INVITE"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Warning: 399 [^ ]+ &quot;150 invalid combinations of data received in MIME body"/>
</action></recv>
<send><![CDATA[
  ACK sip:mcptt@mc.example SIP/2.0
  [last_Via:]
  Max-Forwards: 70
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  CSeq: [$cseq] ACK
  Content-Length: 0
]]></send>

<!-- No speech codec (17.3.2.1.1). -->
<send><![CDATA[
  INVITE sip:mcptt@mc.example SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: <sip:mcptt@mc.example>
  Call-ID: codec///[call_id]
  CSeq: 1 INVITE
  Contact: <sip:[user]@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
  Accept-Contact: *;+g.3gpp.mcptt;require;explicit
  Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
  P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
  Supported: timer
  Session-Expires: 1800
  Content-Type: multipart/mixed;boundary=b1
  Content-Length: [len]

  --b1
  Content-Type: application/sdp

  v=0
  o=sipp 1 1 IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [speech] RTP/AVP 0
  i=speech
  a=rtpmap:0 PCMU/8000
  m=application [floor] udp MCPTT

  --b1
  Content-Type: application/vnd.3gpp.mcptt-info+xml

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <session-type>adhoc</session-type>
  </mcptt-Params></mcpttinfo>
  --b1
  Content-Type: application/resource-lists+xml
  Content-Disposition: recipient-list

  <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>
  <entry uri="sip:engine1@mc.example"/>
  </list></resource-lists>
  --b1--
]]></send>
<recv response="100" optional="true"/>
<recv response="488"><action>
  <ereg search_in="msg" check_it="true" assign_to="_,cseq" regexp="CSeq: ([0-9]+) INVITE"/>
</action></recv>
<send><![CDATA[
  ACK sip:mcptt@mc.example SIP/2.0
  [last_Via:]
  Max-Forwards: 70
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  CSeq: [$cseq] ACK
  Content-Length: 0
]]></send>
