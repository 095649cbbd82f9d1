<!-- An answer with what real servers have been seen to send:
  - the group ID in mcptt-request-uri
  - info elements out of order, under a prefix, and without type="Normal"
  - a quoted multipart boundary
  - no a=rtpmap and no i=speech
  - stray words in a=fmtp:MCPTT, or no such line, as the key fmtp has it
  - a Contact without port or transport
-->
<label id="invite"/>
<send><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:];tag=sipp
  [last_Call-ID:]
  [last_CSeq:]
  Contact: <sip:session-7@127.0.0.1>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";isfocus
  Content-Type: multipart/mixed;boundary="=_b 1"
  Content-Length: [len]

  --=_b 1
  Content-Type: application/vnd.3gpp.mcptt-info+xml

  <x:mcpttinfo xmlns:x="urn:3gpp:ns:mcpttInfo:1.0"><x:mcptt-Params>
  <x:anyExt><x:preconfigured-group-id>sip:template-1@mc.example</x:preconfigured-group-id></x:anyExt>
  <x:mcptt-request-uri><x:mcpttURI>sip:adhoc-41c7@mc.example</x:mcpttURI></x:mcptt-request-uri>
  <x:session-type>adhoc</x:session-type>
  </x:mcptt-Params></x:mcpttinfo>
  --=_b 1
  Content-Type: application/sdp

  v=0
  o=sipp 1 1 IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [speech] RTP/AVP 96
  m=application [floor] udp MCPTT[fmtp]

  --=_b 1--
]]></send>
<recv request="ACK"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="^ACK sip:session-7@127\.0\.0\.1 "/>
</action></recv>
<nop><action><log message="media placed [$audio] [$control]"/></action></nop>
<recv request="BYE"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="^BYE sip:session-7@127\.0\.0\.1 "/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Reason: SIP;cause=200;text=&quot;User requested release&quot;"/>
</action></recv>
<send next="done"><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  [last_CSeq:]
  Content-Length: 0
]]></send>
