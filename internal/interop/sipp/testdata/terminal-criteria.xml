<!-- An emergency call by criteria from a handset that has AMR-WB alone (TS 24.379 17.2.2.1.1). -->
<send><![CDATA[
  INVITE sip:mcptt@mc.example SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: <sip:mcptt@mc.example>
  Call-ID: [call_id]
  CSeq: 1 INVITE
  Contact: <sip:[user]@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
  Accept-Contact: *;+g.3gpp.mcptt;require;explicit
  Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
  P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
  Supported: timer
  Session-Expires: 1800
  Resource-Priority: mcpttp.15
  Content-Type: multipart/mixed;boundary=b1
  Content-Length: [len]

  --b1
  Content-Type: application/sdp

  v=0
  o=sipp 1 1 IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [speech] RTP/AVP 99
  i=speech
  a=rtpmap:99 AMR-WB/16000/1
  a=fmtp:99 mode-change-capability=2;max-red=0
  m=application [floor] udp MCPTT
  a=fmtp:MCPTT mc_queueing;mc_priority=5

  --b1
  Content-Type: application/vnd.3gpp.mcptt-info+xml

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <session-type>adhoc</session-type>
  <mcptt-client-id type="Normal"><mcpttString>urn:uuid:6f1c2a90-0000-4000-8000-000000000001</mcpttString></mcptt-client-id>
  <anyExt><call-participants-criterias>medics</call-participants-criterias>
  <adhoc-emergency-ind>true</adhoc-emergency-ind></anyExt>
  </mcptt-Params></mcpttinfo>
  --b1--
]]></send>
<recv response="100" optional="true"/>
<recv response="183" optional="true"/>
<recv response="200"><action>
  <ereg search_in="msg" check_it="true" assign_to="_,target" regexp="[[:cntrl:]]Contact: *&lt;([^&gt;]*)&gt;"/>
  <ereg search_in="hdr" header="To:" check_it="true" assign_to="to" regexp="[^ ].*"/>
  <ereg search_in="msg" check_it="true" assign_to="_,audio,control" regexp="m=audio ([0-9]+) RTP/AVP.*m=application ([0-9]+) udp MCPTT"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;isfocus"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;\+g\.3gpp\.mcptt[;[:space:]]"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;\+g\.3gpp\.icsi-ref=&quot;urn%3Aurn-7%3A3gpp-service\.ims\.icsi\.mcptt&quot;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Require: timer"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Session-Expires: [0-9]+;refresher=uac"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="i=speech"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;mcptt-calling-group-id[^&gt;]*&gt;[[:space:]]*&lt;mcpttURI&gt;sip:[^&lt;]+&lt;/mcpttURI&gt;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;call-participants-criterias&gt;medics&lt;/call-participants-criterias&gt;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="RTP/AVP 99[[:space:]]"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="a=rtpmap:99 AMR-WB/16000"/>
  <ereg search_in="msg" check_it_inverse="true" assign_to="_" regexp="octet-align=1|mc_implicit_request|mc_granted"/>
</action></recv>
<send><![CDATA[
  ACK [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: [$to]
  Call-ID: [call_id]
  CSeq: 1 ACK
  Content-Length: 0
]]></send>
<nop><action><log message="media call [$audio] [$control]"/></action></nop>
<nop><action><log message="cue change [call_id]"/></action></nop>
<recv request="CUE"/>

<!-- New criteria (17.2.6.1.1). -->
<send><![CDATA[
  INVITE [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: [$to]
  Call-ID: [call_id]
  CSeq: 2 INVITE
  Contact: <sip:[user]@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
  Supported: timer
  Content-Type: multipart/mixed;boundary=b1
  Content-Length: [len]

  --b1
  Content-Type: application/sdp

  v=0
  o=sipp 1 1 IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [speech] RTP/AVP 99
  i=speech
  a=rtpmap:99 AMR-WB/16000/1
  a=fmtp:99 mode-change-capability=2;max-red=0
  m=application [floor] udp MCPTT
  a=fmtp:MCPTT mc_queueing;mc_priority=5

  --b1
  Content-Type: application/vnd.3gpp.mcptt-info+xml

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <session-type>adhoc</session-type>
  <anyExt><call-participants-criterias>tag:fire</call-participants-criterias></anyExt>
  </mcptt-Params></mcpttinfo>
  --b1--
]]></send>
<recv response="100" optional="true"/>
<recv response="200"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="CSeq: 2 INVITE"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="m=application [1-9][0-9]* udp MCPTT"/>
</action></recv>
<send><![CDATA[
  ACK [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: [$to]
  Call-ID: [call_id]
  CSeq: 2 ACK
  Content-Length: 0
]]></send>
<nop><action><log message="cue leave [call_id]"/></action></nop>
<recv request="CUE"/>

<!-- Leaving (17.2.4.1.1). -->
<send><![CDATA[
  BYE [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: [$to]
  Call-ID: [call_id]
  CSeq: 3 BYE
  Content-Length: 0
]]></send>
<recv response="200"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="CSeq: 3 BYE"/>
</action></recv>
