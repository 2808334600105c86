<?xml version="1.0" encoding="UTF-8"?>
<!-- A project of its own that uses the installed jar. From the repository's root:
     mvn install -DskipTests && mvn -q -f examples/java compile exec:exec -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>example</groupId>
  <artifactId>first-fit</artifactId>
  <version>1</version>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <maven.compiler.release>17</maven.compiler.release>
  </properties>

  <dependencies>
    <dependency>
      <groupId>robustmix</groupId>
      <artifactId>robustmix_2.13</artifactId>
      <version>0.4.0</version>
    </dependency>
    <!-- Pinned: Maven otherwise picks an older one, and Spark dies with NoSuchMethodError. -->
    <dependency>
      <groupId>org.scala-lang</groupId>
      <artifactId>scala-library</artifactId>
      <version>2.13.18</version>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-mllib_2.13</artifactId>
      <version>4.3.0</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.3.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.14.1</version>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.5.0</version>
        <configuration>
          <executable>java</executable>
          <workingDirectory>${project.basedir}/../..</workingDirectory>
          <arguments>
            <argument>@conf/jvm.options</argument>
            <argument>-Dlog4j2.configurationFile=conf/log4j2.properties</argument>
            <argument>-classpath</argument>
            <classpath/>
            <argument>example.FirstFit</argument>
          </arguments>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
